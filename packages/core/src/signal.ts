import { BsmError } from './errors';
import type { Hertz, Seconds } from './units';

/** Describes a stream. Its chunks share one such object, so a change of description is a change of identity. */
export interface SignalInfo {
  /** The nominal rate. The timestamps tell the effective one. */
  readonly rate: Hertz;
  readonly channels: readonly string[];
  /** One for each channel, such as `µV`; empty where unknown. */
  readonly units: readonly string[];
  /** One for each channel, such as `EEG` or `TRIG`, where the source declares them. */
  readonly types?: readonly string[];
}

export interface SignalChunk {
  readonly info: SignalInfo;
  /** [sample][channel], flat. */
  readonly samples: Float64Array;
  /** One for each sample. Sources deliver them evenly spaced, except at a break (see `isBreak`). */
  readonly timestamps: Float64Array;
}

/** One lost sample does not break a stream; two do. */
const BREAK_PERIODS = 2.5;

/** Whether the signal is interrupted between two neighbouring timestamps: a gap, or time going backwards. */
export function isBreak(previous: Seconds, next: Seconds, rate: Hertz): boolean {
  const periods = (next - previous) * rate;
  return !(periods > 0 && periods <= BREAK_PERIODS);
}

/** The position of the first sample after `from` that follows a break, or `limit` if none does before it. */
export function stretchEnd(timestamps: Float64Array, from: number, limit: number, rate: Hertz): number {
  let end = from + 1;
  while (end < limit && !isBreak(timestamps[end - 1], timestamps[end], rate)) end++;
  return end;
}

/** Whether two descriptions have the same rate and channels, as when a sender reconnects. */
export function sameDescription(a: SignalInfo, b: SignalInfo): boolean {
  if (a === b) return true;
  return (
    a.rate === b.rate &&
    a.channels.length === b.channels.length &&
    a.channels.every((name, index) => name === b.channels[index])
  );
}

/** Throws unless the chunk has a usable rate, and one value for each channel and timestamp. */
export function requireWellFormed({ info, samples, timestamps }: SignalChunk): void {
  if (!(info.rate > 0 && info.rate < Infinity)) {
    throw new BsmError(
      'invalid-data',
      `The signal's rate is ${info.rate} Hz; use a regularly sampled stream.`,
    );
  }
  if (samples.length === timestamps.length * info.channels.length) return;
  throw new BsmError(
    'invalid-data',
    `A chunk has ${samples.length} values for ${timestamps.length} timestamps and ${info.channels.length} channels; give one value for each channel and timestamp.`,
  );
}

/** A view of the samples from `start` up to, but not including, `end`. */
export function sliceChunk(chunk: SignalChunk, start: number, end = chunk.timestamps.length): SignalChunk {
  const width = chunk.info.channels.length;
  return {
    info: chunk.info,
    samples: chunk.samples.subarray(start * width, end * width),
    timestamps: chunk.timestamps.subarray(start, end),
  };
}

/** Joins one or more chunks of the same stream. */
export function concatChunks(chunks: readonly SignalChunk[]): SignalChunk {
  return {
    info: chunks[0].info,
    samples: concat(chunks.map((chunk) => chunk.samples)),
    timestamps: concat(chunks.map((chunk) => chunk.timestamps)),
  };
}

function concat(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
