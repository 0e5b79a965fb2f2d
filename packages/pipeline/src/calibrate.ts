import { fitSwlda, fitToeplitzLda } from '@bsm/baselines';
import { fitBsm, sourcesOn } from '@bsm/bsm-model';
import type { Epoch, Flash, Keyboard, NoticeOptions } from '@bsm/core';
import { DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { lastValueFrom, toArray } from 'rxjs';
import { DEFAULT_METHOD, type Method, type Model } from './model';
import { borrowingChannels, type Pool } from './pool';
import type { Preparation } from './preparation';
import { channelSelector } from './select-channels';
import type { Session } from './session/session';
import { naturalPreparation, sessionEpochs } from './session/session-epochs';
import { isFlash } from './session/trials';
import {
  type CalibrationSize,
  firstPart,
  requireLabels,
  type TrainingEpoch,
  trainingEpochs,
} from './training';

export interface FitSettings {
  readonly pool?: Pool;
  readonly method?: Method;
  readonly seed?: number;
  /** For the paper's methods: plug in posterior means (the default), or average probabilities over draws. */
  readonly prediction?: 'plug-in' | 'average';
}

/** Everything that a fit needs, as plain data that can be sent to a worker. */
export interface FitJob extends FitSettings {
  readonly epochs: readonly Epoch<Flash>[];
  readonly preparation: Preparation;
  readonly keyboard: Keyboard;
}

export interface CalibrateOptions extends FitSettings, NoticeOptions {
  /** By default, the whole session. */
  readonly calibration?: CalibrationSize;
}

/** Fits a user's model to a labelled session, borrowing from the pool if there is one. */
export async function calibrate(session: Session, options: CalibrateOptions = {}): Promise<Model> {
  return fitModel(await calibrationJob(session, options), options);
}

/** The first half of `calibrate`: reads the session and cuts its epochs. */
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

/** The second half of `calibrate`: the fit itself. */
export function fitModel(job: FitJob, { onNotice }: NoticeOptions = {}): Model {
  const { method = DEFAULT_METHOD, preparation, keyboard } = job;
  const classifier = fitClassifier(method, trainingEpochs(job.epochs, { onNotice }), job, { onNotice });
  return { method, preparation, channels: classifier.channels, keyboard, classifier };
}

function fitClassifier(
  method: Method,
  epochs: readonly TrainingEpoch[],
  { pool, seed, prediction }: FitSettings,
  { onNotice }: NoticeOptions,
): Model['classifier'] {
  if (method === 'swlda') return fitSwlda(epochs);
  if (method === 'toeplitz-lda') return fitToeplitzLda(epochs);
  const options = { method, seed, prediction, onNotice };
  if (method === 'bsm-reference' || !pool?.sources.length || epochs.length === 0)
    return fitBsm(epochs, [], options);
  const channels = borrowingChannels(pool.sources, epochs[0].info.channels, { onNotice });
  const sources = sourcesOn(pool.sources, channels, { onNotice });
  return fitBsm(epochs.map(channelSelector(channels)), sources, options);
}
