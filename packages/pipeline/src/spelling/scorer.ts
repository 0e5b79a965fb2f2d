import { linearClassifier } from '@bsm/baselines';
import { adapt, score } from '@bsm/bsm-model';
import { BsmError, type Epoch, type Flash, type Scored, type TrialOutcome } from '@bsm/core';
import { map, type Observable, type OperatorFunction, pipe } from 'rxjs';
import type { Model } from '../model';
import { channelSelector } from '../select-channels';
import type { SpellOptions } from './options';

/** Scores flashes with a model which, if it adapts, learns after each of `outcomes$`. */
export function scorer(
  model: Model,
  outcomes$: Observable<TrialOutcome>,
  { adapt: learning, onModel, onNotice }: Pick<SpellOptions, 'adapt' | 'onModel' | 'onNotice'>,
): OperatorFunction<Epoch<Flash>, Scored<Flash>> {
  const { classifier, channels, keyboard } = model;
  const select = map<Epoch<Flash>, Epoch<Flash>>(channelSelector(channels));
  if (classifier.kind === 'linear') return pipe(select, score(linearClassifier(classifier)));
  if (classifier.kind === 'paper' || !learning) return pipe(select, score(classifier, { onNotice }));
  return pipe(
    select,
    adapt(classifier, outcomes$, {
      keyCount: keyboard.symbols.length,
      onModel: (snapshot) => onModel?.(() => ({ ...model, classifier: snapshot() })),
      onNotice,
    }),
  );
}

export function requireLearner(method: string): void {
  if (method === 'bsm-graded') return;
  throw new BsmError(
    'invalid-option',
    `${method} cannot learn while spelling; use bsm-graded, or calibrate and do not adapt.`,
  );
}
