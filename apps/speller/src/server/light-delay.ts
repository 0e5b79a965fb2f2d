import { BsmError, type Seconds } from '@bsm/core';
import { mean, median, quantile, variance } from '@bsm/numerics';
import { RANGES } from '../shared/limits';

export interface LightSample {
  readonly time: Seconds;
  readonly value: number;
}

export interface LightDelay {
  readonly delayMs: number;
  /** Between the quartiles. */
  readonly spreadMs: number;
  /** How many flashes the sensor saw. */
  readonly flashes: number;
}

const [EARLIEST, LATEST] = RANGES.delayMs.map((ms) => ms / 1000);
const BASELINE: Seconds = 0.1;
/** In standard deviations of the dark signal. */
const LEAST_STEP = 10;
const LEAST_SHARE_SEEN = 0.75;
const GREATEST_SPREAD_MS = 35;

/** How long after each flash's stamp a light sensor's signal is half-way through its step, up or down. */
export function lightDelay(signal: readonly LightSample[], onsets: readonly Seconds[]): LightDelay {
  const delaysMs = onsets.flatMap((onset) => edgeAfter(signal, onset) ?? []).map((delay) => 1000 * delay);
  if (delaysMs.length > 0 && delaysMs.length >= LEAST_SHARE_SEEN * onsets.length) {
    const spreadMs = quantile(delaysMs, 0.75) - quantile(delaysMs, 0.25);
    if (spreadMs <= GREATEST_SPREAD_MS)
      return { delayMs: median(delaysMs), spreadMs, flashes: delaysMs.length };
  }
  throw new BsmError(
    'invalid-data',
    'That channel does not follow the flashes; put the photodiode on the patch, and choose the channel that it is wired to.',
  );
}

function edgeAfter(signal: readonly LightSample[], onset: Seconds): Seconds | undefined {
  const between = (start: Seconds, end: Seconds): LightSample[] =>
    signal.filter(({ time }) => time >= onset + start && time < onset + end);
  const dark = between(EARLIEST - BASELINE, EARLIEST).map(({ value }) => value);
  const window = between(EARLIEST, LATEST);
  if (dark.length < 2) return undefined;
  const level = mean(dark);
  const steps = window.map(({ value }) => Math.abs(value - level));
  const step = steps.reduce((greatest, size) => Math.max(greatest, size), 0);
  const after = steps.findIndex((size) => size >= step / 2);
  if (after < 1 || !(step > LEAST_STEP * Math.sqrt(variance(dark)))) return undefined;
  const share = (step / 2 - steps[after - 1]) / (steps[after] - steps[after - 1]);
  return window[after - 1].time + share * (window[after].time - window[after - 1].time) - onset;
}
