import type { Artefact, Seconds } from '@bsm/core';
import type { History } from './history';
import {
  FUTURE_TAPS,
  interpolationWeights,
  nearestPhase,
  PAST_TAPS,
  PRECISION,
  weightsAt,
} from './interpolation';

export interface Cut {
  /** [channel][time], flat. Always finite: what was never measured is filled with the value before, or 0. */
  readonly data: Float64Array;
  readonly damage: Artefact[];
}

/** The signal at `length` times, one nominal period apart from `start` on, wherever its samples fell. */
export function cutAt(history: History, start: Seconds, length: number): Cut {
  const { times, breaks, holes, end, info } = history;
  const tolerance = PRECISION / info.rate;
  const data = new Float64Array(history.width * length);
  const firstRow = history.rowAt(start + tolerance);
  let row = firstRow;
  let isOnSample = false;
  for (let point = 0; point < length; point++) {
    const time = start + point / info.rate;
    while (row + 1 < end && times[row + 1] <= time + tolerance) row++;
    isOnSample = time <= times[row] + tolerance;
    if (!isOnSample && history.joinsNext(row)) interpolate(history, row, time, data, point);
    else copyRow(history, row, data, point);
  }

  const endRow = isOnSample ? row + 1 : row + 2;
  const isCovered = times[firstRow] <= start + tolerance && endRow <= end;
  const damage: Artefact[] = [];
  if (!isCovered || hasFlag(breaks, firstRow + 1, endRow)) damage.push('gap');
  if (hasFlag(holes, firstRow, Math.min(endRow, end))) damage.push('non-finite');
  return { data, damage };
}

function hasFlag(flags: Uint8Array, from: number, to: number): boolean {
  for (let row = from; row < to; row++) if (flags[row] === 1) return true;
  return false;
}

function copyRow({ samples, width }: History, row: number, data: Float64Array, point: number): void {
  const length = data.length / width;
  for (let channel = 0; channel < width; channel++) {
    const value = samples[row * width + channel];
    const to = channel * length + point;
    if (Number.isFinite(value)) data[to] = value;
    else if (point > 0) data[to] = data[to - 1];
  }
}

/** For a time between `row` and the next. Uses their neighbours as far as those are finite and unbroken. */
function interpolate(history: History, row: number, time: Seconds, data: Float64Array, point: number): void {
  const { samples, times, width, info } = history;
  let first = row;
  while (row - first + 1 < PAST_TAPS && history.joinsNext(first - 1)) first--;
  let last = row + 1;
  while (last - row < FUTURE_TAPS && history.joinsNext(last)) last++;

  const isEvenlySpaced = Math.round((times[last] - times[first]) * info.rate) === last - first;
  const phase = nearestPhase((time - times[row]) / (times[row + 1] - times[row]));
  const weights = isEvenlySpaced
    ? interpolationWeights(phase, row - first + 1, last - row)
    : weightsAt(times.subarray(first, last + 1).map((sampleTime) => (sampleTime - time) * info.rate));

  const length = data.length / width;
  for (let channel = 0; channel < width; channel++) {
    // Weighing differences keeps a flat channel exactly flat.
    const level = samples[row * width + channel];
    let sum = 0;
    for (let tap = 0, at = first * width + channel; tap < weights.length; tap++, at += width) {
      sum += weights[tap] * (samples[at] - level);
    }
    data[channel * length + point] = level + sum;
  }
}
