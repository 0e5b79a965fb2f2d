import { fitSwlda, fitToeplitzLda } from '@bsm/baselines';
import {
  fitBsm,
  fitInWorker,
  type FitOptions,
  type FitRequest,
  type FitWorker,
  sourcesOn,
} from '@bsm/bsm-model';
import type { Epoch, Flash, Keyboard, NoticeOptions } from '@bsm/core';
import { defer, filter, map, type Observable, of, tap } from 'rxjs';
import { DEFAULT_METHOD, type Method, type Model } from './model';
import { borrowingChannels, type Pool } from './pool';
import type { Preparation } from './preparation';
import { channelSelector } from './select-channels';
import { trainingEpochs } from './training';

export interface FitSettings {
  readonly pool?: Pool;
  readonly method?: Method;
  readonly seed?: number;
  /** For the paper's methods: plug in posterior means (the default), or average probabilities over draws. */
  readonly prediction?: 'plug-in' | 'average';
}

/** Everything that a fit needs. */
export interface FitJob extends FitSettings {
  readonly epochs: readonly Epoch<Flash>[];
  readonly preparation: Preparation;
  readonly keyboard: Keyboard;
}

const BASELINES = { swlda: fitSwlda, 'toeplitz-lda': fitToeplitzLda };

/** Fits a model to labelled epochs, on this thread. */
export function fitModel(job: FitJob, { onNotice }: NoticeOptions = {}): Model {
  const { method = DEFAULT_METHOD } = job;
  if (isBaseline(method)) return modelOf(job, BASELINES[method](trainingEpochs(job.epochs, { onNotice })));
  const { epochs, sources, options } = requestOf(job, method, { onNotice });
  return modelOf(job, fitBsm(epochs, sources, { ...options, onNotice }));
}

/** `fitModel` in a worker that calls `serveFits`. The baselines, which need no sampler, stay on this thread. */
export function fitModelInWorker(
  job: FitJob,
  createWorker: () => FitWorker,
  { onNotice }: NoticeOptions = {},
): Observable<Model> {
  const { method = DEFAULT_METHOD } = job;
  return defer(() => {
    if (isBaseline(method)) return of(fitModel(job, { onNotice }));
    return fitInWorker(createWorker, requestOf(job, method, { onNotice })).pipe(
      tap((event) => event.kind === 'notice' && onNotice?.(event.notice)),
      filter((event) => event.kind === 'model'),
      map(({ model }) => modelOf(job, model)),
    );
  });
}

function isBaseline(method: Method): method is keyof typeof BASELINES {
  return method in BASELINES;
}

/** Brings the user and the pool to the channels that they share. */
function requestOf(job: FitJob, method: FitOptions['method'], { onNotice }: NoticeOptions): FitRequest {
  const { pool, seed, prediction } = job;
  const epochs = trainingEpochs(job.epochs, { onNotice });
  const options = { method, seed, prediction };
  if (method === 'bsm-reference' || !pool?.sources.length) return { epochs, sources: [], options };
  const channels = borrowingChannels(pool.sources, job.epochs[0].info.channels, { onNotice });
  return {
    epochs: epochs.map(channelSelector(channels)),
    sources: sourcesOn(pool.sources, channels, { onNotice }),
    options,
  };
}

function modelOf(
  { method = DEFAULT_METHOD, preparation, keyboard }: FitJob,
  classifier: Model['classifier'],
): Model {
  return { method, preparation, channels: classifier.channels, keyboard, classifier };
}
