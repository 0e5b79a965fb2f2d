import { BsmError, type Epoch, type Flash, type NoticeOptions, type Scored, requireInteger } from '@bsm/core';
import { Observable, type OperatorFunction, ignoreElements, map, tap } from 'rxjs';
import { type GradedModel, Learner, type Outcome } from './graded';

export interface AdaptOptions extends NoticeOptions {
  /** How many keys the keyboard has. */
  readonly keyCount: number;
  /** Called on subscription, and after each trial that was learned from. `snapshot` gives a model to save. */
  readonly onModel?: (snapshot: () => GradedModel) => void;
}

/**
 * Scores flashes like `score`, and learns from the user's own spelling. Send each decision back through `outcomes$`:
 * the model then works out for itself which key was attended, unless the outcome has a `cue`. It never reads a
 * flash's `target`, and learns nothing from idle or damaged trials.
 *
 * @example
 * const outcomes$ = new Subject<TrialOutcome>();
 * epochs$.pipe(
 *   adapt(modelFromPool(sources, channels), outcomes$, { keyCount: 36 }),
 *   decode({ keyboard, stop: { probability: 0.95 } }),
 *   tap((decision) => outcomes$.next(decision)),
 * );
 */
export function adapt<Event extends Flash>(
  model: GradedModel,
  outcomes$: Observable<Outcome>,
  { keyCount, onModel, onNotice }: AdaptOptions,
): OperatorFunction<Epoch<Event>, Scored<Event>> {
  requireInteger('keyCount', keyCount, 2);
  if (model.kind !== 'graded')
    throw new BsmError('invalid-option', 'Only a bsm-graded model can adapt; fit one, or use score.');
  return (epochs$) =>
    new Observable((subscriber) => {
      const learner = new Learner(model, keyCount, { onNotice });
      onModel?.(learner.snapshot());
      const lessons$ = outcomes$.pipe(
        tap((outcome) => {
          if (learner.learn(outcome)) onModel?.(learner.snapshot());
        }),
        ignoreElements(),
      );
      // The epochs alone decide when the output completes.
      subscriber.add(lessons$.subscribe({ error: (error) => subscriber.error(error) }));
      return epochs$.pipe(map((epoch) => learner.score(epoch))).subscribe(subscriber);
    });
}
