import type { Hertz, Seconds, SignalChunk } from '@bsm/core';
import { defer, type Observable } from 'rxjs';

/** 256 KiB of samples. */
const CHUNK_VALUES = 2 ** 15;
const MOST_CHUNK_SAMPLES = 1024;

/** How many samples to put in a chunk. */
export function chunkLength(channelCount: number): number {
  return Math.min(MOST_CHUNK_SAMPLES, Math.ceil(CHUNK_VALUES / channelCount));
}

/** Unsubscribing ends the generator, whose `finally` closes its file. */
export function streamOf(
  chunks: () => AsyncIterable<SignalChunk> | Iterable<SignalChunk>,
): Observable<SignalChunk> {
  return defer(chunks);
}

/** The times of `count` samples from the one numbered `first`, where sample 0 lies at `start`. */
export function evenTimes(first: number, count: number, rate: Hertz, start: Seconds = 0): Float64Array {
  const times = new Float64Array(count);
  for (let sample = 0; sample < count; sample++) times[sample] = start + (first + sample) / rate;
  return times;
}

/** The time put between two runs whose true distance is unknown: a break, and longer than any epoch. */
export const PAUSE_BETWEEN_RUNS: Seconds = 10;

/** Numbers the channels that have no name, and gives a repeated name a suffix such as ` (2)`. */
export function distinctNames(names: readonly (string | undefined)[]): string[] {
  const taken = new Set<string>();
  return names.map((given, index) => {
    const base = given?.trim() || `Ch${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base} (${copy})`;
    taken.add(name);
    return name;
  });
}

/** One spelling for microvolts; other units stay as they are. */
export function normalUnit(unit: string): string {
  return /^(u|µ|μ|mu|micro)v(olts?)?$/i.test(unit.trim()) ? 'µV' : unit.trim();
}
