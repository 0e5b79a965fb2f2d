import { hostname } from 'node:os';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { BsmError, type NoticeOptions } from '@bsm/core';
import { type LslOptions, openBackend } from './choose-backend';
import { SAMPLE_FORMATS, type SampleFormat, type Samples, type StreamDeclaration } from './description';
import { MAX_NAME_LENGTH, requireWithinLimits } from './limits';

export interface OutletOptions extends LslOptions, NoticeOptions {
  readonly name: string;
  readonly type: string;
  /** Lets inlets recognise this sender after a restart. By default made from the host's name. */
  readonly sourceId?: string;
}

export interface Outlet<Item> {
  /** Sends to the consumers connected now; LSL keeps nothing for later ones. Times are on `lslClock`. */
  push(item: Item): void;
  /** Resolves once there is a consumer. Rejects if the outlet is closed first. */
  waitForConsumer(): Promise<void>;
  /** Resolves once all that was pushed is on its way. Await it between pushes to go at the consumers' pace. */
  drained(): Promise<void>;
  /** Sends what is queued, then frees the ports. */
  close(): Promise<void>;
}

const CONSUMER_POLL_MS = 5;

export async function openOutlet<Item>(
  options: OutletOptions,
  content: Omit<StreamDeclaration, 'name' | 'type' | 'sourceId'>,
  toSamples: (item: Item) => Samples,
): Promise<Outlet<Item>> {
  const { name, type, sourceId = `bsm@${hostname()}` } = options;
  const stream = { ...content, name, type, sourceId };
  checkDeclaration(stream);
  const publisher = await openBackend(options).publish(stream, options);
  let closing: Promise<void> | undefined;
  const requireOpen = (): void => {
    if (closing) throw new BsmError('cancelled', `The LSL outlet "${name}" is closed; create a new one.`);
  };
  return {
    push(item) {
      requireOpen();
      const { values, timestamps } = toSamples(item);
      if (timestamps.length > 0) publisher.push({ values, timestamps: sendableTimestamps(timestamps, name) });
    },
    async waitForConsumer() {
      requireOpen();
      while (!publisher.hasConsumer()) {
        await setTimeout(CONSUMER_POLL_MS);
        requireOpen();
      }
    },
    async drained() {
      await publisher.drained();
      // A loop of pushes would otherwise never let the outlet answer queries and clock probes.
      await setImmediate();
    },
    close: () => (closing ??= publisher.close()),
  };
}

function checkDeclaration(stream: StreamDeclaration): void {
  const { name, type, sourceId, format, channels, units, channelTypes } = stream;
  if (name.trim() === '') throw new BsmError('invalid-option', 'An LSL stream needs a name; give it one.');
  if (!SAMPLE_FORMATS.includes(format)) {
    throw new BsmError(
      'invalid-option',
      `format must be one of ${SAMPLE_FORMATS.join(', ')}, not "${format}".`,
    );
  }
  requireWithinLimits(stream);
  const texts = [name, type, sourceId, ...channels, ...units, ...channelTypes];
  if (texts.some((text) => text.length > MAX_NAME_LENGTH || text.includes('\0'))) {
    throw new BsmError(
      'limit-exceeded',
      `The names and labels of an LSL stream may have at most ${MAX_NAME_LENGTH} characters, none of them NUL; shorten them.`,
    );
  }
}

/** To liblsl a timestamp of 0 means "none" and -1 means "deduce it", so those move by a picosecond. */
function sendableTimestamps(timestamps: Float64Array, name: string): Float64Array {
  return timestamps.map((time) => {
    if (Number.isFinite(time)) return time === 0 || time === -1 ? time + 1e-12 : time;
    throw new BsmError(
      'invalid-data',
      `The LSL outlet "${name}" was given the time ${time}; use lslClock().`,
    );
  });
}

const INTEGER_BITS: Partial<Record<SampleFormat, number>> = { int8: 8, int16: 16, int32: 32, int64: 64 };

/** Throws for a number that an integer format would change. */
export function numericValues(
  numbers: Float64Array,
  format: SampleFormat,
  name: string,
): Float64Array | BigInt64Array {
  const bits = INTEGER_BITS[format];
  if (bits === undefined) return numbers;
  const bound = 2 ** (bits - 1);
  const misfit = numbers.find((value) => !Number.isInteger(value) || value < -bound || value >= bound);
  if (misfit !== undefined) {
    throw new BsmError(
      'invalid-data',
      `The LSL outlet "${name}" sends ${format}, which cannot hold ${misfit}; choose another format.`,
    );
  }
  return format === 'int64' ? BigInt64Array.from(numbers, BigInt) : numbers;
}
