import {
  BsmError,
  type Epoch,
  type Flash,
  isDamaged,
  type Labelled,
  type NoticeOptions,
  requireInteger,
} from '@bsm/core';
import { sequenceIndices } from '@bsm/speller-decoder';
import { groupByTrial } from './session/trials';

export type TrainingEpoch = Epoch<Flash & Labelled>;

/** The first `characters` trials, and the first `sequences` of each. */
export interface CalibrationSize {
  readonly characters: number;
  readonly sequences: number;
}

export function epochsByTrial<Event extends Flash>(epochs: readonly Epoch<Event>[]): Epoch<Event>[][] {
  return groupByTrial(epochs, ({ event }) => event.trial);
}

/** One trial's epochs, sequence by sequence. */
export function epochsBySequence<Event extends Flash>(
  trial: readonly Epoch<Event>[],
  keyCount: number,
): Epoch<Event>[][] {
  const flashes = trial.map(({ event }) => event);
  requireFlashCodes(flashes);
  const sequences: Epoch<Event>[][] = [];
  sequenceIndices(flashes, keyCount).forEach((sequence, index) =>
    (sequences[sequence] ??= []).push(trial[index]),
  );
  return sequences;
}

export function requireFlashCodes(flashes: readonly Flash[]): void {
  if (flashes.some(({ keys }) => keys.length > 0)) return;
  throw new BsmError(
    'invalid-data',
    'The recording does not say which keys were flashed, so it has no sequences or characters; it can still join a pool if its targets are marked.',
  );
}

/** The epochs of a short calibration. Throws if the recording is shorter than that. */
export function firstPart<Event extends Flash>(
  epochs: readonly Epoch<Event>[],
  { characters, sequences }: CalibrationSize,
  keyCount: number,
): Epoch<Event>[] {
  requireInteger('The number of calibration characters', characters);
  requireInteger('The number of calibration sequences', sequences);
  const trials = epochsByTrial(epochs)
    .slice(0, characters)
    .map((trial) => epochsBySequence(trial, keyCount));
  const longest = Math.max(0, ...trials.map((trial) => trial.length));
  if (trials.length < characters || longest < sequences) {
    throw new BsmError(
      'too-little-data',
      `A ${characters}x${sequences} calibration is more than the recording holds; ask for at most ${trials.length}x${longest}.`,
    );
  }
  return trials.flatMap((trial) => trial.slice(0, sequences).flat());
}

export function requireLabels(flashes: readonly Flash[]): void {
  if (flashes.some(({ target }) => target)) return;
  const cause = flashes.some(({ target }) => target === false)
    ? 'marks no flash as a target'
    : 'has no labels';
  throw new BsmError(
    'missing-labels',
    `The recording ${cause}, so nothing can be learned from it; use a copy-spelling run, or give the copied text (--text).`,
  );
}

/** The epochs fit to learn from. A trial with no target mark is free spelling, not a run of non-targets. */
export function trainingEpochs(
  epochs: readonly Epoch<Flash>[],
  { onNotice }: NoticeOptions = {},
): TrainingEpoch[] {
  if (epochs.length === 0) {
    throw new BsmError(
      'too-little-data',
      'No flash has a whole epoch of signal; check that markers and EEG overlap in time.',
    );
  }
  requireLabels(epochs.map(({ event }) => event));
  const labelled = epochsByTrial(epochs)
    .filter((trial) => trial.some(({ event }) => event.target))
    .flat();
  const sound = labelled.filter((epoch) => !isDamaged(epoch));
  const leaveOut = (count: number, reason: string): void => {
    if (count > 0)
      onNotice?.({ code: 'rejected-epoch', message: `${count} flashes are not learned from: ${reason}.` });
  };
  leaveOut(epochs.length - labelled.length, 'their trials have no marked target');
  leaveOut(labelled.length - sound.length, 'part of their signal is missing');
  return sound.map((epoch) => ({ ...epoch, event: { ...epoch.event, target: epoch.event.target === true } }));
}
