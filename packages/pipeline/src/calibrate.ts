import type { NoticeOptions } from '@bsm/core';
import { DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { lastValueFrom, toArray } from 'rxjs';
import { type FitJob, fitModel, type FitSettings } from './fit';
import type { Model } from './model';
import type { Session } from './session/session';
import { naturalPreparation, sessionEpochs } from './session/session-epochs';
import { isFlash } from './session/trials';
import { type CalibrationSize, firstPart, requireLabels } from './training';

export interface CalibrateOptions extends FitSettings, NoticeOptions {
  /** By default, the whole session. */
  readonly calibration?: CalibrationSize;
}

/** Fits a user's model to a labelled session, borrowing from the pool if there is one. */
export async function calibrate(session: Session, options: CalibrateOptions = {}): Promise<Model> {
  return fitModel(await calibrationJob(session, options), options);
}

/** Reads the session and cuts its epochs, ready for `fitModel`. */
export async function calibrationJob(
  session: Session,
  { calibration, onNotice, pool, method, seed, prediction }: CalibrateOptions = {},
): Promise<FitJob> {
  requireLabels(session.events.filter(isFlash));
  const preparation = pool?.preparation ?? naturalPreparation(session);
  const keyboard = session.keyboard ?? DEFAULT_KEYBOARD;
  const all = await lastValueFrom(sessionEpochs(session, preparation, { onNotice }).pipe(toArray()));
  const epochs = calibration ? firstPart(all, calibration, keyboard.symbols.length) : all;
  return { epochs, preparation, keyboard, pool, method, seed, prediction };
}
