import type { Seconds } from '@bsm/core';

/** From the sample `first` to the next piece, samples lie `period` apart. */
export interface Piece {
  readonly first: number;
  readonly start: Seconds;
  readonly period: Seconds;
}

/** The time of every sample, in a few pieces. They are in order, and the first begins at sample 0. */
export type Timeline = readonly Piece[];

function pieceIndex(timeline: Timeline, sample: number): number {
  let [low, high] = [0, timeline.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (timeline[middle].first <= sample) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function timeAt(timeline: Timeline, sample: number): Seconds {
  const { first, start, period } = timeline[pieceIndex(timeline, sample)];
  return start + (sample - first) * period;
}

/** The times of `count` samples from the one numbered `from`. */
export function timesAt(timeline: Timeline, from: number, count: number): Float64Array {
  const times = new Float64Array(count);
  let index = pieceIndex(timeline, from);
  for (let sample = from; sample < from + count; sample++) {
    while (index + 1 < timeline.length && timeline[index + 1].first <= sample) index++;
    const { first, start, period } = timeline[index];
    times[sample - from] = start + (sample - first) * period;
  }
  return times;
}
