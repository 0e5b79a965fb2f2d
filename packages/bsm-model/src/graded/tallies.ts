import type { Flash } from '@bsm/core';
import { NO_FLASHES, type Reading, type Rule, type Tally, addFlash, logRatioOf } from './rule';
import { tune } from './tune';

/** Adds up each key's evidence over one trial, and hands it on in steps. */
export class TrialTallies {
  private readonly tallies = new Map<number, Tally>();
  private readonly handedOn = new Map<number, number>();

  add(rule: Rule, { keys }: Flash, reading: Reading, fatigues: readonly number[]): void {
    const spill = tune('spill', 0);
    if (spill) for (const key of keys) for (const n of [key - 6, key + 6, key % 6 ? key - 1 : -1, key % 6 < 5 ? key + 1 : -1]) {
      if (n < 0 || n > 35 || keys.includes(n)) continue;
      const t = this.tallies.get(n) ?? NO_FLASHES; const f = addFlash(rule, NO_FLASHES, reading, rule.usualFatigue);
      this.tallies.set(n, { output: t.output + spill * f.output, energy: t.energy + spill * spill * f.energy });
    }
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
