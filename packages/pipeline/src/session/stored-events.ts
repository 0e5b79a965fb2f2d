import type { CodeOrder, Epoch, Flash, Keyboard, NoticeOptions, Seconds, StoredStimulus } from '@bsm/core';
import { keysOfCode } from '@bsm/speller-decoder';
import { flashIntervalOf } from './flash-interval';

/** Long enough that no epoch overlaps one of another trial. */
const PAUSE_BETWEEN_TRIALS: Seconds = 5;

/** The flash behind each stored epoch. Where the file has no onsets, they are laid out from the epochs' overlap. */
export function storedFlashes(
  epochs: readonly Epoch<StoredStimulus>[],
  keyboard: Keyboard,
  { codeOrder = 'rows-first', onNotice }: NoticeOptions & { readonly codeOrder?: CodeOrder },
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
