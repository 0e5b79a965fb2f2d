import type { Flash } from '@bsm/core';
import type { Matrix } from '@bsm/numerics';
import type { AlignedEpoch } from './alignment';
import { type Reading, type Rule, type Tally, read, tallyOf, trialLogRatio } from './rule';

/** A flash as the model saw it. */
export interface Sighting {
  readonly flash: Flash;
  /** Channels x time, in the model's units. */
  readonly values: Matrix;
  /** For each key lit. */
  readonly fatigues: readonly number[];
  /** Whether it ended a pause. */
  readonly isOnset: boolean;
}

const NO_FLASHES: Tally = { output: 0, energy: 0 };

/** Adds up each key's evidence over one trial, and hands it on in steps. */
export class TrialTallies {
  private readonly tallies = new Map<number, Tally>();
  private readonly handedOn = new Map<number, number>();

  add(rule: Rule, { flash, fatigues, isOnset }: Sighting, epoch: AlignedEpoch): Reading {
    const reading = read(rule, epoch, isOnset);
    flash.keys.forEach((key, position) => {
      const before = this.tallies.get(key) ?? NO_FLASHES;
      const { output, energy } = tallyOf(rule, reading, fatigues[position]);
      this.tallies.set(key, { output: before.output + output, energy: before.energy + energy });
    });
    return reading;
  }

  /** Forgets the flashes so that they can be added anew under a better rule. The next steps make up the difference. */
  clear(): void {
    this.tallies.clear();
  }

  logRatio(key: number): number {
    return trialLogRatio(this.tallies.get(key) ?? NO_FLASHES);
  }

  /** How far each key's log ratio has moved since it was last handed on. */
  steps(keys: readonly number[]): Float64Array {
    const steps = new Float64Array(keys.length);
    keys.forEach((key, position) => {
      const logRatio = this.logRatio(key);
      steps[position] = logRatio - (this.handedOn.get(key) ?? 0);
      this.handedOn.set(key, logRatio);
    });
    return steps;
  }
}
