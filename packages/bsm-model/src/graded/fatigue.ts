import type { Seconds } from '@bsm/core';

/** The time constant with which the response recovers after a target. */
const RECOVERY: Seconds = 0.6;

/** The share of the response that full fatigue takes away, before anything is learned about it. */
export const FATIGUE_LOSS = 0.55;

/** From 1 just after a target, to 0 long after it or when the time between the two is not known. */
export function fatigueAfter(previous: Seconds | undefined, time: Seconds): number {
  const gap = time - (previous ?? NaN);
  return gap > 0 ? Math.exp(-gap / RECOVERY) : 0;
}

/** Remembers when each key was last lit. */
export class FatigueTracker {
  private readonly lastLit = new Map<number, Seconds>();

  /** For each key of the next flash, the fatigue if that key is the attended one. */
  next(keys: readonly number[], time: Seconds): number[] {
    const fatigues = keys.map((key) => fatigueAfter(this.lastLit.get(key), time));
    for (const key of keys) this.lastLit.set(key, time);
    return fatigues;
  }
}
