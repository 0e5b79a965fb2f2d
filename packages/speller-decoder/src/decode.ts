import { BsmError, type Flash, type Scored, type TrialEnd } from '@bsm/core';
import {
  EMPTY,
  Observable,
  ignoreElements,
  merge,
  takeWhile,
  endWith,
  tap,
  type OperatorFunction,
} from 'rxjs';
import { Decoder, type Decision, type DecoderOptions } from './decoder';
import { requireKeyboard } from './keyboard';
import { limitsOf, type IdleOptions, type StopRule } from './stopping';

export interface DecodeOptions extends DecoderOptions {
  /** By default, at a probability of 0.95. */
  readonly stop?: StopRule;
  /** Lets a trial that ends before the stop rule is met be decided without waiting for the next one. */
  readonly trialEnds$?: Observable<TrialEnd>;
  /** Type only on evidence that the user attends to some key. Off by default. */
  readonly idle?: boolean | IdleOptions;
}

/**
 * Turns scored flashes into one decision for each trial. The decision is emitted on the flash that meets the
 * stop rule, or else when the trial is over. A decided trial's later flashes count for nothing, and so do
 * damaged epochs.
 *
 * @example
 * scores$
 *   .pipe(decode({ keyboard: DEFAULT_KEYBOARD, stop: { probability: 0.95 } }))
 *   .subscribe(({ symbol, probability }) => console.log(symbol, probability));
 */
export function decode(options: DecodeOptions): OperatorFunction<Scored<Flash>, Decision> {
  const { keyboard, stop, idle, unsure = 'best-guess', trialEnds$ = EMPTY } = options;
  requireKeyboard(keyboard);
  const limits = limitsOf(stop, idle);
  if (!['best-guess', 'nothing'].includes(unsure))
    throw new BsmError('invalid-option', `An unsure trial types its best-guess or nothing, not ${unsure}.`);

  return (scores$) =>
    new Observable((subscriber) => {
      const decoder = new Decoder(options, limits, (decision) => subscriber.next(decision));
      const ends$ = trialEnds$.pipe(
        tap((end) => decoder.addEnd(end)),
        ignoreElements(),
      );
      const finished$ = scores$.pipe(
        tap({ next: (scored) => decoder.addFlash(scored), complete: () => decoder.finish() }),
        ignoreElements(),
        endWith(true),
      );
      // The scores alone decide when the output completes.
      return merge(ends$, finished$)
        .pipe(
          takeWhile((finished) => !finished),
          ignoreElements(),
        )
        .subscribe(subscriber);
    });
}
