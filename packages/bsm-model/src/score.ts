import { BsmError, type Classifier, type Epoch, type NoticeOptions, type Scored, isDamaged } from '@bsm/core';
import { type OperatorFunction, defer, map } from 'rxjs';
import type { BsmModel } from './fit-bsm';
import { GradedScorer } from './graded';
import { scorePaperEpoch } from './paper';

/**
 * Gives each epoch its log-likelihood ratio, under a fitted model or any classifier of one's own. It learns nothing
 * from them. A damaged epoch scores 0.
 *
 * @example
 * epochs$.pipe(score(model)).subscribe(({ event, logRatio }) => console.log(event.time, logRatio));
 */
export function score<Event>(
  model: BsmModel | Classifier,
  options: NoticeOptions = {},
): OperatorFunction<Epoch<Event>, Scored<Event>> {
  if (typeof model === 'function') {
    return map((epoch) => ({
      event: epoch.event,
      logRatio: isDamaged(epoch) ? 0 : model(epoch),
      artefacts: epoch.artefacts,
    }));
  }
  if (model.kind === 'paper') return map((epoch) => scorePaperEpoch(model, epoch));
  if (!model.user)
    throw new BsmError(
      'too-little-data',
      "This model has seen none of its user's EEG; let it adapt, or calibrate first.",
    );
  return (epochs$) =>
    defer(() => {
      const scorer = new GradedScorer(model, options);
      return epochs$.pipe(map((epoch) => scorer.score(epoch)));
    });
}
