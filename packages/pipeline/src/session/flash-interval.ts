import type { Epoch, Seconds, StoredStimulus } from '@bsm/core';
import { argMax } from '@bsm/numerics';

/** Overlapping stretches of one signal correlate far above this, and separate ones far below. */
const LEAST_CORRELATION = 0.6;
/** Fewer shared samples than this make a correlation meaningless. */
const LEAST_OVERLAP = 3;
const PAIRS_EXAMINED = 600;

/**
 * The time between flashes, for epochs stored without onsets: the shift at which each epoch repeats the end of the
 * one before. Undefined if they do not overlap. No label is read.
 */
export function flashIntervalOf(epochs: readonly Epoch<StoredStimulus>[]): Seconds | undefined {
  const pairs = epochs
    .slice(1, PAIRS_EXAMINED)
    .map((later, index) => [epochs[index], later] as const)
    .filter(([earlier, later]) => earlier.event.trial === later.event.trial);
  if (pairs.length === 0) return undefined;
  const { length, rate } = epochs[0].info;
  const correlations = Array.from({ length: length - LEAST_OVERLAP + 1 }, (_, shift) => {
    const total = pairs.reduce((sum, [earlier, later]) => sum + correlationAt(earlier, later, shift), 0);
    return total / pairs.length;
  });
  const peak = argMax(correlations);
  if (peak === 0 || !(correlations[peak] >= LEAST_CORRELATION)) return undefined;
  return (peak + fractionOfSample(correlations, peak)) / rate;
}

/** The vertex of the parabola through the peak and its neighbours, to the nearest fifth of a sample. */
function fractionOfSample(correlations: readonly number[], peak: number): number {
  if (peak === correlations.length - 1) return 0;
  const [before, at, after] = correlations.slice(peak - 1, peak + 2);
  return Math.round((5 * (before - after)) / (2 * (before - 2 * at + after))) / 5;
}

/** Mean over channels, of sample-to-sample differences, which slow drifts and each epoch's own baseline do not touch. */
function correlationAt(earlier: Epoch<unknown>, later: Epoch<unknown>, shift: number): number {
  const { channels, length } = earlier.info;
  let total = 0;
  let counted = 0;
  for (let start = 0; start < channels.length * length; start += length) {
    let product = 0;
    let earlierPower = 0;
    let laterPower = 0;
    for (let index = start + 1; index < start + length - shift; index++) {
      const earlierStep = earlier.data[index + shift] - earlier.data[index + shift - 1];
      const laterStep = later.data[index] - later.data[index - 1];
      product += earlierStep * laterStep;
      earlierPower += earlierStep ** 2;
      laterPower += laterStep ** 2;
    }
    const correlation = product / Math.sqrt(earlierPower * laterPower);
    if (!Number.isFinite(correlation)) continue;
    total += correlation;
    counted++;
  }
  return counted === 0 ? 0 : total / counted;
}
