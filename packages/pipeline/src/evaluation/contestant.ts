import { fitMdwm } from '@bsm/baselines';
import { score } from '@bsm/bsm-model';
import {
  commonChannels,
  type Epoch,
  type Flash,
  type Keyboard,
  type NoticeOptions,
  type Scored,
} from '@bsm/core';
import type { Decision } from '@bsm/speller-decoder';
import { map, type Observable, type OperatorFunction, pipe } from 'rxjs';
import { fitModel } from '../fit';
import { startingModel } from '../model';
import type { Pool } from '../pool';
import { channelSelector } from '../select-channels';
import { scorer } from '../spelling/scorer';
import { type TrainingEpoch, trainingEpochs } from '../training';
import type { EvaluatedMethod } from './results';

/** A fitted method. It learns from `decisions$` if it adapts. */
export type Contestant = (decisions$: Observable<Decision>) => OperatorFunction<Epoch<Flash>, Scored<Flash>>;

/** What a method may know before the test: other people, and the user's calibration. */
export interface Knowledge {
  readonly pool: Pool;
  readonly sourceEpochs: readonly (readonly TrainingEpoch[])[];
  readonly channels: readonly string[];
  readonly keyboard: Keyboard;
  /** Null with no calibration. */
  readonly calibration: readonly Epoch<Flash>[] | null;
}

export function fitContestant(
  method: EvaluatedMethod,
  knowledge: Knowledge,
  { seed, adapt, onNotice }: NoticeOptions & { readonly seed?: number; readonly adapt: boolean },
): Contestant {
  if (method === 'mdwm') return mdwmContestant(knowledge);
  const { pool, channels, keyboard, calibration } = knowledge;
  const model = calibration
    ? fitModel(
        { epochs: calibration, preparation: pool.preparation, keyboard, pool, method, seed },
        { onNotice },
      )
    : { ...startingModel(pool, channels, { onNotice }), keyboard };
  return (decisions$) => scorer(model, decisions$, { adapt, onNotice });
}

function mdwmContestant({ sourceEpochs, channels, calibration }: Knowledge): Contestant {
  const shared = sourceEpochs.reduce((kept, [{ info }]) => commonChannels(kept, info.channels), channels);
  const select = channelSelector(shared);
  const own = trainingEpochs(calibration ?? []).map(select);
  const classifier = fitMdwm(
    own,
    sourceEpochs.map((epochs) => epochs.map(select)),
  );
  return () => pipe(map(select), score(classifier));
}
