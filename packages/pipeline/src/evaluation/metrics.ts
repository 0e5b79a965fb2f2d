import type { Seconds } from '@bsm/core';
import { mean, variance } from '@bsm/numerics';

/** A mean over people. One person gives no standard error. */
export interface Estimate {
  readonly mean: number;
  readonly standardError: number | null;
}

export function estimate(values: readonly number[]): Estimate {
  return {
    mean: mean(values),
    standardError: values.length > 1 ? Math.sqrt(variance(values) / values.length) : null,
  };
}

/** The area under the ROC curve: the chance that a target outscores a non-target, ties counting half. */
export function areaUnderCurve(targets: readonly number[], nonTargets: readonly number[]): number {
  const sorted = Float64Array.from(nonTargets).sort();
  let below = 0;
  let notAbove = 0;
  let wins = 0;
  for (const score of Float64Array.from(targets).sort()) {
    while (sorted[below] < score) below++;
    while (sorted[notAbove] <= score) notAbove++;
    wins += (below + notAbove) / 2;
  }
  return wins / (targets.length * nonTargets.length);
}

/** Wolpaw's information transfer rate: log₂ K + p log₂ p + (1 - p) log₂((1 - p) / (K - 1)) bits a selection. */
export function bitsPerMinute(accuracy: number, keyCount: number, selectionTime: Seconds): number {
  if (accuracy <= 1 / keyCount) return 0;
  const errors = 1 - accuracy;
  const errorTerm = errors > 0 ? errors * Math.log2(errors / (keyCount - 1)) : 0;
  return ((Math.log2(keyCount) + accuracy * Math.log2(accuracy) + errorTerm) * 60) / selectionTime;
}

/** Correct text a minute when every error costs a backspace, so that 2p - 1 of the selections are gained. */
export function charactersPerMinute(accuracy: number, selectionTime: Seconds): number {
  return (Math.max(0, 2 * accuracy - 1) * 60) / selectionTime;
}
