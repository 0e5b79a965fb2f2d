import type { Flash } from '@bsm/core';
import { type Matrix, logSumExp } from '@bsm/numerics';
import type { AlignedEpoch } from './alignment';
import type { Mixture } from './mixture';
import { type Tally, read, tallyOf, trialLogRatio } from './rule';

/** A flash as the model saw it. */
export interface Sighting {
  readonly flash: Flash;
  /** Channels x time, in the model's units. */
  readonly values: Matrix;
  /** For each key lit. */
  readonly fatigues: readonly number[];
}

const NO_FLASHES: Tally = { output: 0, energy: 0 };

/** Adds up each key's evidence over one trial, and hands it on in steps. */
export class TrialTallies {
  /** For each rule of the mixture, by key. */
  private tallies: Map<number, Tally>[] = [];
  private readonly handedOn = new Map<number, number>();

  constructor(private mixture: Mixture = []) {
    this.restart(mixture);
  }

  /** Forgets the flashes so that they can be added anew under better rules. The next steps make up the difference. */
  restart(mixture: Mixture): void {
    this.mixture = mixture;
    this.tallies = mixture.map(() => new Map<number, Tally>());
  }

  add({ flash, fatigues }: Sighting, epoch: AlignedEpoch): void {
    this.mixture.forEach(({ rule }, index) => {
      const [tallies, reading] = [this.tallies[index], read(rule, epoch)];
      flash.keys.forEach((key, position) => {
        const before = tallies.get(key) ?? NO_FLASHES;
        const { output, energy } = tallyOf(rule, reading, fatigues[position]);
        tallies.set(key, { output: before.output + output, energy: before.energy + energy });
      });
    });
  }

  logRatio(key: number): number {
    return logSumExp(
      this.mixture.map(
        ({ probability }, index) =>
          Math.log(probability) + trialLogRatio(this.tallies[index].get(key) ?? NO_FLASHES),
      ),
    );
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
