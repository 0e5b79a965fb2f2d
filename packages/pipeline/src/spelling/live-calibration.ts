import { type Epoch, type Flash, requireInteger, type TrialEnd } from '@bsm/core';
import {
  connect,
  concatMap,
  defer,
  ignoreElements,
  merge,
  type Observable,
  type OperatorFunction,
  Subject,
  take,
  takeUntil,
  tap,
} from 'rxjs';
import { Mailbox } from './mailbox';

/**
 * Sets the first trials aside, waits for `fit` to make a model of them, and sends all later epochs through the
 * operator that `use` makes of it. Epochs that arrive during the fit wait for it.
 */
export function calibrateFirst<Fitted, Result>(
  trials: number,
  ends$: Observable<TrialEnd>,
  fit: (epochs: Epoch<Flash>[]) => Observable<Fitted>,
  use: (fitted: Fitted) => OperatorFunction<Epoch<Flash>, Result>,
): OperatorFunction<Epoch<Flash>, Result> {
  requireInteger('The number of calibration trials', trials);
  return connect((epochs$) =>
    defer(() => {
      const collector = new TrialCollector(trials);
      const later = new Mailbox<Epoch<Flash>>();
      const results$ = collector.collected$.pipe(
        take(1),
        concatMap(fit),
        concatMap((fitted) => later.items$.pipe(use(fitted))),
      );
      const sorting$ = epochs$.pipe(
        tap({
          next: (epoch) => {
            if (!collector.accept(epoch)) later.next(epoch);
          },
          complete: () => {
            collector.finish();
            later.complete();
          },
        }),
      );
      const counting$ = ends$.pipe(
        takeUntil(collector.collected$),
        tap((end) => collector.noteEnd(end)),
      );
      return merge(results$, merge(counting$, sorting$).pipe(ignoreElements()));
    }),
  );
}

/** Collects the epochs of the first trials, and knows as early as possible that it has them all. */
class TrialCollector {
  readonly collected$ = new Subject<Epoch<Flash>[]>();
  private readonly epochs = new Map<number, Epoch<Flash>[]>();
  private readonly flashCounts = new Map<number, number>();
  private finished = false;

  constructor(private readonly trials: number) {}

  /** Whether the epoch belongs to the calibration. */
  accept(epoch: Epoch<Flash>): boolean {
    const { trial } = epoch.event;
    if (!this.epochs.has(trial) && this.epochs.size < this.trials) this.epochs.set(trial, []);
    const own = this.epochs.get(trial);
    own?.push(epoch);
    if (!own || this.hasLastTrial()) this.finish();
    return own !== undefined;
  }

  noteEnd({ trial, flashes }: TrialEnd): void {
    this.flashCounts.set(trial, flashes);
    if (this.hasLastTrial()) this.finish();
  }

  finish(): void {
    if (this.finished) return;
    this.finished = true;
    this.collected$.next([...this.epochs.values()].flat());
  }

  private hasLastTrial(): boolean {
    if (this.epochs.size < this.trials) return false;
    const [trial, epochs] = [...this.epochs][this.trials - 1];
    return epochs.length === this.flashCounts.get(trial);
  }
}
