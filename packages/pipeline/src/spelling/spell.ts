import type { SignalChunk, SpellerEvent } from '@bsm/core';
import { keepEeg, pickChannels } from '@bsm/filters';
import type { Decision } from '@bsm/speller-decoder';
import { defer, type Observable, type OperatorFunction } from 'rxjs';
import { DEFAULT_PREPARATION, prepare } from '../preparation';
import type { Session } from '../session/session';
import { naturalPreparation, sessionEpochs } from '../session/session-epochs';
import { isFlash } from '../session/trials';
import { requireFlashCodes } from '../training';
import type { SpellOptions } from './options';
import { spellEpochs } from './spell-epochs';
import { TrialLog } from './trial-log';

/**
 * Turns raw EEG into one decision for each trial. Cues and target marks are read only for a `calibration`.
 *
 * @example
 * const events$ = lslMarkers({ type: 'Markers' }).pipe(spellerEvents());
 * lslSignal({ type: 'EEG' })
 *   .pipe(spell(events$, { pool, stop: { probability: 0.95 } }))
 *   .subscribe(({ symbol }) => console.log(symbol));
 */
export function spell(
  events$: Observable<SpellerEvent>,
  options: SpellOptions,
): OperatorFunction<SignalChunk, Decision> {
  const { model, pool, onNotice } = options;
  const preparation = (model ?? pool)?.preparation ?? DEFAULT_PREPARATION;
  return (signal$) =>
    defer(() => {
      const log = new TrialLog();
      return signal$.pipe(
        model ? pickChannels(model.channels) : keepEeg({ onNotice }),
        prepare(log.flashesOf(events$), preparation, { onNotice }),
        spellEpochs(log, preparation, options),
      );
    });
}

/** `spell` for a recorded session, continuous or already cut. */
export function spellSession(session: Session, options: SpellOptions): Observable<Decision> {
  const { model, pool, keyboard = session.keyboard, onNotice } = options;
  const preparation = (model ?? pool)?.preparation ?? naturalPreparation(session);
  return defer(() => {
    requireFlashCodes(session.events.filter(isFlash));
    const log = new TrialLog();
    const speller = spellEpochs(log, preparation, { ...options, keyboard });
    for (const event of session.events) log.note(event);
    return sessionEpochs(session, preparation, { channels: model?.channels, onNotice }).pipe(speller);
  });
}
