import {
  type CodeOrder,
  type Epoch,
  type Flash,
  type Keyboard,
  type NoticeOptions,
  requireInteger,
  type Seconds,
  type StoredStimulus,
} from '@bsm/core';
import { keysOfCode, sequenceIndices } from '@bsm/speller-decoder';
import { flashIntervalOf } from './flash-interval';

/** Long enough that no epoch overlaps one of another trial. */
const PAUSE_BETWEEN_TRIALS: Seconds = 5;

type StoredEpoch = Epoch<StoredStimulus>;

interface StoredOptions extends NoticeOptions {
  readonly codeOrder?: CodeOrder;
  readonly sequencesPerTrial?: number;
}

/** The epochs in the order in which they were recorded, as far as the file tells, each with its trial. */
export function inTrials(
  epochs: readonly StoredEpoch[],
  keyboard: Keyboard,
  { codeOrder = 'rows-first', sequencesPerTrial, onNotice }: StoredOptions,
): StoredEpoch[] {
  const sorted = [...epochs].sort(
    ({ event: a }, { event: b }) => (a.time ?? 0) - (b.time ?? 0) || (a.trial ?? 0) - (b.trial ?? 0),
  );
  const assume = (message: string): void => onNotice?.({ code: 'assumption', message });
  if (sorted.some((epoch, index) => epoch !== epochs[index]))
    assume('The stored epochs were not in the order of their trials and onsets, and have been sorted.');
  if (sorted.some(({ event }) => event.trial !== undefined || event.code === undefined)) return sorted;
  if (sequencesPerTrial === undefined) {
    assume(
      'The stored epochs have no trials, so all are taken as one character; add them, or give --sequences-per-trial.',
    );
    return sorted;
  }
  requireInteger('The number of sequences in a trial', sequencesPerTrial);
  const flashes = sorted.map(({ event: { code = 0 } }) => ({ keys: keysOfCode(keyboard, code, codeOrder) }));
  return sequenceIndices(flashes, keyboard.symbols.length).map((sequence, index) => ({
    ...sorted[index],
    event: { ...sorted[index].event, trial: Math.floor(sequence / sequencesPerTrial) },
  }));
}

/** The flash behind each stored epoch. Where the file has no onsets, they are laid out from the epochs' overlap. */
export function storedFlashes(
  epochs: readonly StoredEpoch[],
  keyboard: Keyboard,
  { codeOrder = 'rows-first', onNotice }: StoredOptions,
): Flash[] {
  const hasOnsets = epochs.every(({ event }) => event.time !== undefined);
  const interval = hasOnsets ? 0 : (flashIntervalOf(epochs) ?? assumeNoOverlap(epochs[0], { onNotice }));
  let laidOut = 0;
  return epochs.map(({ event: { time, code, trial = 0, target } }, index) => {
    if (index > 0)
      laidOut += trial === (epochs[index - 1].event.trial ?? 0) ? interval : PAUSE_BETWEEN_TRIALS;
    return {
      time: hasOnsets && time !== undefined ? time : laidOut,
      trial,
      keys: code === undefined ? [] : keysOfCode(keyboard, code, codeOrder),
      target,
    };
  });
}

function assumeNoOverlap({ info }: Epoch<unknown>, { onNotice }: NoticeOptions): Seconds {
  const duration = info.length / info.rate;
  onNotice?.({
    code: 'assumption',
    message: `The stored epochs have no onsets and do not overlap, so flashes are taken to be ${duration.toFixed(2)} s apart.`,
  });
  return duration;
}
