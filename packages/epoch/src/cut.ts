import type { Artefact, Seconds } from '@bsm/core';
import type { History } from './history';
import { FUTURE_TAPS, interpolationWeights, nearestPhase, PAST_TAPS } from './interpolation';

export interface Cut {
  /** [channel][time], flat. Always finite: what was never measured is filled with the nearest value, or 0. */
  readonly data: Float64Array;
  readonly damage: Artefact[];
}

/** The signal at `length` times, one nominal period apart from `start` on, wherever its samples fell. */
export function cutAt(history: History, start: Seconds, length: number): Cut {
  const { times, breaks, holes, end, info } = history;
  const data = new Float64Array(history.width * length);
  let hasGap = false;
  let hasHole = false;
  let row = history.rowAt(start);
  let previousRow = -1;

  for (let point = 0; point < length; point++) {
    const time = start + point / info.rate;
    while (row + 1 < end && times[row + 1] <= time) row++;
    const isInside = row + 1 < end && !breaks[row + 1] && time >= times[row];
    let phase = nearestPhase(
      isInside ? (time - times[row]) / (times[row + 1] - times[row]) : (time - times[row]) * info.rate,
    );
    let at = row;
    if (isInside ? phase === 1 : phase !== 0 && isAt(history, row + 1, time)) [at, phase] = [row + 1, 0];

    const isBetween = phase !== 0;
    const lastRow = isBetween && isInside ? at + 1 : at;
    hasGap ||= isBetween && !isInside;
    for (let passed = previousRow < 0 ? at : previousRow + 1; passed <= lastRow; passed++) {
      hasHole ||= holes[passed] === 1;
      hasGap ||= breaks[passed] === 1 && (previousRow >= 0 || passed > at);
    }
    previousRow = lastRow;

    if (isBetween && isInside && !holes[at] && !holes[at + 1]) interpolate(history, at, phase, data, point);
    else copyRow(history, at, data, point);
  }
  return { data, damage: damageOf(hasGap, hasHole) };
}

/** The `length` rows from `firstRow` on, as they are. They must not span a break. */
export function cutRows(history: History, firstRow: number, length: number): Cut {
  const { samples, width } = history;
  const data = new Float64Array(width * length);
  const hasHole = history.holes.subarray(firstRow, firstRow + length).includes(1);
  if (hasHole) {
    for (let point = 0; point < length; point++) copyRow(history, firstRow + point, data, point);
  } else {
    for (let channel = 0, to = 0; channel < width; channel++) {
      for (let point = 0, from = firstRow * width + channel; point < length; point++, from += width)
        data[to++] = samples[from];
    }
  }
  return { data, damage: damageOf(false, hasHole) };
}

function damageOf(hasGap: boolean, hasHole: boolean): Artefact[] {
  const damage: Artefact[] = [];
  if (hasGap) damage.push('gap');
  if (hasHole) damage.push('non-finite');
  return damage;
}

function isAt({ times, end, info }: History, row: number, time: Seconds): boolean {
  return row < end && nearestPhase((times[row] - time) * info.rate) === 0;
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

/** Uses the neighbours of `row` as far as they are finite and unbroken. */
function interpolate(history: History, row: number, phase: number, data: Float64Array, point: number): void {
  const { samples, breaks, holes, first, end, width } = history;
  let past = 1;
  while (past < PAST_TAPS && row - past >= first && !breaks[row - past + 1] && !holes[row - past]) past++;
  let future = 1;
  while (
    future < FUTURE_TAPS &&
    row + future + 1 < end &&
    !breaks[row + future + 1] &&
    !holes[row + future + 1]
  )
    future++;

  const weights = interpolationWeights(phase, past, future);
  const length = data.length / width;
  const origin = (row + 1 - past) * width;
  for (let channel = 0; channel < width; channel++) {
    // Weighing differences keeps a flat channel exactly flat.
    const level = samples[row * width + channel];
    let sum = 0;
    for (let tap = 0, at = origin + channel; tap < weights.length; tap++, at += width)
      sum += weights[tap] * (samples[at] - level);
    data[channel * length + point] = level + sum;
  }
}
