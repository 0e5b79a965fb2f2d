import {
  type Artefact,
  BsmError,
  type Epoch,
  type EpochInfo,
  requirePositive,
  type Seconds,
  type SignalInfo,
} from '@bsm/core';
import type { Cut } from './cut';

export interface Interval {
  readonly from: Seconds;
  readonly to: Seconds;
}

export interface FinishOptions {
  /** Subtract each channel's mean over this interval, in seconds after the event. */
  readonly baseline?: Interval;
  /** Mark an epoch `amplitude` if a channel's range, peak to peak, exceeds this, in the signal's own unit. */
  readonly amplitudeLimit?: number;
}

/** Absorbs rounding in products such as 0.29 × 100. */
const TOLERANCE = 1e-9;

/** The most values in one epoch, which is 800 MB. */
const MAX_VALUES = 1e8;

export function describeEpochs(info: SignalInfo, duration: Seconds, start: Seconds): EpochInfo {
  const length = Math.floor(duration * info.rate + TOLERANCE);
  if (length < 1 || length * info.channels.length > MAX_VALUES) {
    throw new BsmError(
      'invalid-option',
      `An epoch of ${duration} s would have ${length} samples at ${info.rate} Hz; give a ${length < 1 ? 'longer' : 'shorter'} duration, in seconds.`,
    );
  }
  return { ...info, length, start };
}

export function checkAmplitudeLimit(amplitudeLimit: number | undefined): void {
  if (amplitudeLimit !== undefined) requirePositive('The amplitude limit', amplitudeLimit);
}

/** A function that turns a cut into an epoch: its baseline is subtracted in place, and its artefacts are marked. */
export function epochFinisher(
  info: EpochInfo,
  { baseline, amplitudeLimit }: FinishOptions,
): <Event>(cut: Cut, event: Event) => Epoch<Event> {
  const points = baseline && baselinePoints(info, baseline);
  return ({ data, damage }, event) => {
    if (points) subtractBaseline(data, info.length, points);
    const artefacts: Artefact[] = [...damage];
    if (amplitudeLimit !== undefined && hasRangeAbove(data, info.length, amplitudeLimit))
      artefacts.push('amplitude');
    if (info.length > 1 && !hasRangeAbove(data, info.length, 0)) artefacts.push('flat');
    return { info, event, data, artefacts };
  };
}

interface Points {
  readonly first: number;
  readonly end: number;
}

function baselinePoints({ rate, start, length }: EpochInfo, { from, to }: Interval): Points {
  const first = Math.max(0, Math.ceil((from - start) * rate - TOLERANCE));
  const end = Math.min(length, Math.ceil((to - start) * rate - TOLERANCE));
  if (first < end) return { first, end };
  throw new BsmError(
    'invalid-option',
    `The baseline from ${from} to ${to} s holds no sample of the epoch; widen it, or set \`before\` to include time before the event.`,
  );
}

function subtractBaseline(data: Float64Array, length: number, { first, end }: Points): void {
  for (let start = 0; start < data.length; start += length) {
    let total = 0;
    for (let point = first; point < end; point++) total += data[start + point];
    const mean = total / (end - first);
    for (let at = start; at < start + length; at++) data[at] -= mean;
  }
}

function hasRangeAbove(data: Float64Array, length: number, limit: number): boolean {
  for (let start = 0; start < data.length; start += length) {
    let least = data[start];
    let greatest = least;
    for (let at = start + 1; at < start + length; at++) {
      least = Math.min(least, data[at]);
      greatest = Math.max(greatest, data[at]);
      if (greatest - least > limit) return true;
    }
  }
  return false;
}
