import type { Flash } from '@bsm/core';
import { NO_FLASHES, type Reading, type Rule, type Tally, addFlash, logRatioOf } from './rule';

/** Adds up each key's evidence over one trial, and hands it on in steps. */
export class TrialTallies {
  private readonly tallies = new Map<number, Tally>();
  private readonly handedOn = new Map<number, number>();

  add(rule: Rule, { keys }: Flash, reading: Reading, fatigues: readonly number[]): void {
    keys.forEach((key, position) => {
      this.tallies.set(key, addFlash(rule, this.tallies.get(key) ?? NO_FLASHES, reading, fatigues[position]));
    });
  }

  /** Forgets the flashes so that they can be added anew under a better rule. The next steps make up the difference. */
  clear(): void {
    this.tallies.clear();
  }

  logRatio(rule: Rule, key: number): number {
    return logRatioOf(rule, this.tallies.get(key) ?? NO_FLASHES);
  }

  /** How far each key's log ratio has moved since it was last handed on. */
  steps(rule: Rule, keys: readonly number[]): Float64Array {
    const steps = new Float64Array(keys.length);
    keys.forEach((key, position) => {
      const logRatio = this.logRatio(rule, key);
      steps[position] = logRatio - (this.handedOn.get(key) ?? 0);
      this.handedOn.set(key, logRatio);
    });
    return steps;
  }
}
