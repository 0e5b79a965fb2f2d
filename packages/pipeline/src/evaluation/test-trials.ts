import { BsmError, type Epoch, type Flash, type Seconds } from '@bsm/core';
import { median } from '@bsm/numerics';
import { attendedKey } from '../session/trials';
import { epochsBySequence, epochsByTrial } from '../training';

/** A character to be spelled, with the answer. */
export interface TestTrial {
  readonly key: number;
  readonly sequences: readonly (readonly Epoch<Flash>[])[];
}

/** The trials whose attended key is known. */
export function testTrials(
  id: string,
  epochs: readonly Epoch<Flash>[],
  keyCount: number,
  skip: number,
): TestTrial[] {
  const trials = epochsByTrial(epochs)
    .slice(skip)
    .flatMap((trial) => {
      const key = attendedKey(trial.map(({ event }) => event));
      return key === undefined ? [] : [{ key, sequences: epochsBySequence(trial, keyCount) }];
    });
  if (trials.length > 0) return trials;
  throw new BsmError(
    'too-little-data',
    `${id} has no labelled character left to test on after the first ${skip}; calibrate on fewer characters.`,
  );
}

/** Cuts each trial into disjoint groups of `size` sequences, each a trial of its own. */
export function disjointGroups(trials: readonly TestTrial[], size: number): TestTrial[] {
  return trials.flatMap(({ key, sequences }) =>
    Array.from({ length: Math.floor(sequences.length / size) }, (_, group) => ({
      key,
      sequences: sequences.slice(group * size, (group + 1) * size),
    })),
  );
}

/** The trials' epochs, with each trial numbered by its position. */
export function numberedEpochs(trials: readonly TestTrial[]): Epoch<Flash>[] {
  return trials.flatMap(({ sequences }, trial) =>
    sequences.flat().map((epoch) => ({ ...epoch, event: { ...epoch.event, trial } })),
  );
}

/** The usual time from one flash to the next, times the flashes in a sequence. */
export function sequenceDuration(trials: readonly TestTrial[]): Seconds {
  const sequences = trials.flatMap((trial) => trial.sequences);
  const durations = sequences
    .filter((sequence) => sequence.length > 1)
    .map((sequence) => {
      const span = sequence[sequence.length - 1].event.time - sequence[0].event.time;
      return (span * sequence.length) / (sequence.length - 1);
    });
  return median(durations);
}
