import { Buffer } from 'node:buffer';
import { BsmError, type Marker, requirePositive, type Seconds, type SignalChunk } from '@bsm/core';
import { numberType } from '../io/numbers';
import { checkLimit } from '../limits';
import type { ClockOffset } from '../xdf/clock';
import * as xdf from '../xdf/encode';
import type { XdfRawOptions, XdfSamples, XdfSignalOptions, XdfStreamOptions } from '../xdf/encode';
import { parseStreamHeader } from '../xdf/stream-header';
import { GrowingFile } from './growing-file';

export interface XdfWriterOptions {
  /** Replace a file that exists. Without this, one is an error. */
  readonly overwrite?: boolean;
}

export interface XdfStreamWriter<Item> {
  /** Throws if the file cannot take it; what was written before stays readable. */
  write(item: Item): void;
  /** For stamps on a sender's clock: at `time` on that clock, the recorder's read `time + offset`. */
  writeClockOffset(time: Seconds, offset: Seconds): void;
}

export interface XdfWriter {
  addSignal(options: XdfSignalOptions): XdfStreamWriter<SignalChunk>;
  /** Values are stored as text. */
  addMarkers(options: XdfStreamOptions): XdfStreamWriter<Marker>;
  /** A stream as LSL delivered it, in its own format and with its own description. */
  addRaw(options: XdfRawOptions): XdfStreamWriter<XdfSamples>;
  /** Adds each stream's totals and waits for the disk. A file that was never closed can be read all the same. */
  close(): Promise<void>;
}

/** Damage to the file costs the samples up to the next boundary. */
const BOUNDARY_INTERVAL_BYTES = 2 ** 17;

class Totals implements xdf.StreamTotals {
  first = 0;
  last = 0;
  count = 0;
  readonly offsets: ClockOffset[] = [];

  add(stamps: ArrayLike<Seconds>): void {
    if (this.count === 0) this.first = stamps[0];
    this.last = stamps[stamps.length - 1];
    this.count += stamps.length;
  }
}

function checkChunk({ name, info }: XdfSignalOptions, chunk: SignalChunk): void {
  const { channels } = chunk.info;
  const same =
    channels.length === info.channels.length &&
    channels.every((label, index) => label === info.channels[index]);
  if (!same || chunk.info.rate !== info.rate) {
    throw new BsmError(
      'channel-mismatch',
      `The stream ${name} began with ${info.channels.join(', ')} at ${info.rate} Hz and now has ${channels.join(', ')} at ${chunk.info.rate} Hz; add another stream for it.`,
    );
  }
  if (chunk.samples.length !== chunk.timestamps.length * channels.length) {
    throw new BsmError(
      'invalid-data',
      `A chunk of ${name} needs ${channels.length} values for each timestamp.`,
    );
  }
}

/** Readers go by the description, and would misread every sample of another shape. */
function checkDescription(path: string, { xml, format, channelCount }: XdfRawOptions): void {
  const { name, width, numbers } = parseStreamHeader(path, 0, Buffer.from(xml));
  if (width === channelCount && numbers === numberType(format === 'double64' ? 'float64' : format)) return;
  throw new BsmError(
    'invalid-option',
    `The description of ${name} does not state ${channelCount} channels of ${format}; give the format and count that it states.`,
  );
}

/**
 * Starts an XDF file. Each write reaches the system before it returns, so killing the process loses nothing.
 *
 * @example
 * const writer = createXdfWriter('session.xdf');
 * const eeg = writer.addSignal({ name: 'Amplifier', type: 'EEG', info, dejittered: true });
 * await signal$.forEach((chunk) => eeg.write(chunk));
 * await writer.close();
 */
export function createXdfWriter(path: string, { overwrite = false }: XdfWriterOptions = {}): XdfWriter {
  const file = new GrowingFile(path, overwrite);
  const streams: Totals[] = [];
  let sinceBoundary = 0;
  let closing: Promise<void> | undefined;
  file.append(xdf.encodeFileStart(new Date()));

  function append(bytes: Uint8Array): void {
    file.append(bytes);
    sinceBoundary += bytes.length;
    if (sinceBoundary < BOUNDARY_INTERVAL_BYTES) return;
    file.append(xdf.encodeBoundary());
    sinceBoundary = 0;
  }

  function addStream<Item>(
    encodeHeader: (id: number) => Uint8Array,
    encodeItem: (id: number, item: Item) => Uint8Array,
    stampsOf: (item: Item) => ArrayLike<Seconds>,
  ): XdfStreamWriter<Item> {
    const id = streams.length + 1;
    const header = encodeHeader(id);
    checkLimit(path, 'streams', id);
    checkLimit(path, 'header', header.length);
    append(header);
    const totals = new Totals();
    streams.push(totals);
    return {
      write(item) {
        if (stampsOf(item).length === 0) return;
        append(encodeItem(id, item));
        totals.add(stampsOf(item));
      },
      writeClockOffset(time, offset) {
        append(xdf.encodeClockOffset(id, { time, offset }));
        totals.offsets.push({ time, offset });
      },
    };
  }

  function encodeTexts(id: number, values: readonly string[], timestamps: Float64Array): Uint8Array {
    for (const text of values) checkLimit(path, 'string', Buffer.byteLength(text));
    return xdf.encodeTexts(id, values, timestamps);
  }

  async function finish(): Promise<void> {
    try {
      streams.forEach((totals, index) => file.append(xdf.encodeFooter(index + 1, totals)));
    } finally {
      await file.close();
    }
  }

  return {
    addSignal(options) {
      checkLimit(path, 'channels', requirePositive('The number of channels', options.info.channels.length));
      checkLimit(path, 'rate', requirePositive('The rate', options.info.rate));
      return addStream<SignalChunk>(
        (id) => xdf.encodeSignalHeader(id, options),
        (id, chunk) => {
          checkChunk(options, chunk);
          return xdf.encodeNumbers(id, 'double64', chunk.samples, chunk.timestamps);
        },
        ({ timestamps }) => timestamps,
      );
    },
    addMarkers: (options) =>
      addStream<Marker>(
        (id) => xdf.encodeMarkerHeader(id, options),
        (id, { time, value }) => encodeTexts(id, [String(value)], Float64Array.of(time)),
        ({ time }) => [time],
      ),
    addRaw(options) {
      checkDescription(path, options);
      const { xml, format, channelCount } = options;
      return addStream<XdfSamples>(
        (id) => xdf.encodeRawHeader(id, xml),
        (id, { values, timestamps }) => {
          if (values.length === timestamps.length * channelCount) {
            if (format === 'string' && !ArrayBuffer.isView(values))
              return encodeTexts(id, values, timestamps);
            if (format !== 'string' && ArrayBuffer.isView(values))
              return xdf.encodeNumbers(id, format, values, timestamps);
          }
          throw new BsmError(
            'invalid-data',
            `Stream ${id} of ${path} needs ${channelCount} values of the format ${format} for each timestamp.`,
          );
        },
        ({ timestamps }) => timestamps,
      );
    },
    close: () => (closing ??= finish()),
  };
}
