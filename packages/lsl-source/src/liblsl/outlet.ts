import { lastValueFrom } from 'rxjs';
import type { Publisher } from '../backend';
import { SAMPLE_FORMATS, type Samples, type StreamDeclaration } from '../description';
import { after } from '../timing/after';
import { type Bindings, destroy, libraryFailure, type Pointer } from './bindings';
import { bufferSeconds } from './buffer';
import { libraryClockOffset } from './clock';
import type { Library } from './library';

/** liblsl drops what is still queued when an outlet is destroyed, and cannot be asked how much that is. */
const LINGER_SECONDS = 0.5;
/** Well below what its threads send in a second. */
const VALUES_A_SECOND = 5e6;

export function publish(library: Library, stream: StreamDeclaration): Publisher {
  const { lsl } = library;
  const outlet = createOutlet(lsl, stream);
  const clockOffset = libraryClockOffset(library);
  /** When, by `performance.now`, everything pushed will have been sent to a consumer that keeps up. */
  let sentBy = 0;
  const backlogSeconds = (): number => Math.max(0, sentBy - performance.now()) / 1000;
  // An outlet keeps the process alive until it is closed, whichever the back end.
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  return {
    push({ values, timestamps }) {
      const status = push(lsl, outlet, { values, timestamps: timestamps.map((time) => time - clockOffset) });
      if (status !== 0) throw libraryFailure(`send on "${stream.name}"`);
      sentBy = performance.now() + 1000 * (backlogSeconds() + values.length / VALUES_A_SECOND);
    },
    hasConsumer: () => lsl.haveConsumers(outlet) !== 0,
    async drained() {
      if (backlogSeconds() > LINGER_SECONDS / 5) await lastValueFrom(after(backlogSeconds()));
    },
    async close() {
      if (lsl.haveConsumers(outlet) !== 0) await lastValueFrom(after(backlogSeconds() + LINGER_SECONDS));
      await destroy(lsl.destroyOutlet, outlet);
      clearInterval(keepAlive);
    },
  };
}

function createOutlet(lsl: Bindings, stream: StreamDeclaration): Pointer {
  const { name, type, channelCount, rate, format, sourceId } = stream;
  const info = lsl.createInfo(name, type, channelCount, rate, SAMPLE_FORMATS.indexOf(format) + 1, sourceId);
  if (info === null) throw libraryFailure(`describe "${name}"`);
  const channels = lsl.appendChild(lsl.getDesc(info), 'channels');
  for (const [index, label] of stream.channels.entries()) {
    const channel = lsl.appendChild(channels, 'channel');
    lsl.appendChildValue(channel, 'label', label);
    lsl.appendChildValue(channel, 'unit', stream.units[index]);
    lsl.appendChildValue(channel, 'type', stream.channelTypes[index]);
  }
  const outlet = lsl.createOutlet(info, 0, bufferSeconds(stream));
  lsl.destroyInfo(info);
  if (outlet === null) throw libraryFailure(`publish "${name}"`);
  return outlet;
}

/** Returns 0, or the first of liblsl's error codes. */
function push(lsl: Bindings, outlet: Pointer, { values, timestamps }: Samples): number {
  if (values instanceof Float64Array) return lsl.pushNumbers(outlet, values, values.length, timestamps);
  const channelCount = values.length / timestamps.length;
  const statuses = Array.from(timestamps, (time, index) => {
    const sample = values.slice(index * channelCount, (index + 1) * channelCount);
    if (sample instanceof BigInt64Array) return lsl.pushRaw(outlet, sample, time);
    // The closing NUL is not sent. It gives an empty string an address.
    const texts = sample.map((text) => Buffer.from(`${text}\0`));
    const lengths = Uint32Array.from(texts, (text) => text.length - 1);
    return lsl.pushStrings(outlet, texts, lengths, time);
  });
  return statuses.find((status) => status !== 0) ?? 0;
}
