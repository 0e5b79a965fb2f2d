import type { ContinuousRecording, Hertz, Seconds, SignalChunk } from '@bsm/core';
import { from } from 'rxjs';

/** 256 KiB of samples. */
const CHUNK_VALUES = 2 ** 15;
const MOST_CHUNK_SAMPLES = 1024;

/** How many samples to put in a chunk. */
export function chunkLength(channelCount: number): number {
  return Math.min(MOST_CHUNK_SAMPLES, Math.ceil(CHUNK_VALUES / channelCount));
}

/** Each reader gets a generator of its own. Leaving early ends it, and its `finally` closes the file. */
export function streamsOf(
  generate: () => AsyncIterable<SignalChunk> | Iterable<SignalChunk>,
): Pick<ContinuousRecording, 'signal$' | 'chunks'> {
  const chunks = {
    async *[Symbol.asyncIterator]() {
      yield* generate();
    },
  };
  return { signal$: from(chunks), chunks };
}

/** The times of `count` samples from the one numbered `first`, where sample 0 lies at `start`. */
export function evenTimes(first: number, count: number, rate: Hertz, start: Seconds = 0): Float64Array {
  const times = new Float64Array(count);
  for (let sample = 0; sample < count; sample++) times[sample] = start + (first + sample) / rate;
  return times;
}

/** The time put between two runs whose true distance is unknown: a break, and longer than any epoch. */
export const PAUSE_BETWEEN_RUNS: Seconds = 10;

/** Numbers the channels that have no name. Those that share one get `-0`, `-1` and so on, as in MNE-Python. */
export function distinctNames(given: readonly (string | undefined)[]): string[] {
  const names = given.map((name, index) => name?.trim() || `Ch${index + 1}`);
  const taken = new Set(names);
  return names.map((name) => {
    if (names.indexOf(name) === names.lastIndexOf(name)) return name;
    let copy = 0;
    while (taken.has(`${name}-${copy}`)) copy++;
    taken.add(`${name}-${copy}`);
    return `${name}-${copy}`;
  });
}

/** One spelling for microvolts; other units stay as they are. */
export function normalUnit(unit: string): string {
  return /^(u|µ|μ|mu|micro)v(olts?)?$/i.test(unit.trim()) ? 'µV' : unit.trim();
}
