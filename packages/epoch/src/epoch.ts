import {
  BsmError,
  type Epoch,
  type NoticeOptions,
  requirePositive,
  type Seconds,
  type SignalChunk,
  type Timed,
} from '@bsm/core';
import {
  asyncScheduler,
  ignoreElements,
  merge,
  Observable,
  type OperatorFunction,
  type Subscription,
  tap,
} from 'rxjs';
import { Epocher, type EpocherSettings } from './epocher';
import { checkAmplitudeLimit, type Interval } from './finish';

export interface EpochOptions extends NoticeOptions {
  /** The whole epoch, `before` included. It has floor(duration × rate) samples. */
  readonly duration: Seconds;
  /** How long before its event an epoch begins. Default 0. */
  readonly before?: Seconds;
  /** Subtract each channel's mean over the time before the event (`true`), or over an interval relative to it. */
  readonly baseline?: boolean | Interval;
  /** Mark an epoch `amplitude` if a channel's range, peak to peak, exceeds this, in the signal's own unit. */
  readonly amplitudeLimit?: number;
  /** How late an event may arrive. Default 30. */
  readonly buffer?: Seconds;
}

/** How long an open but silent event stream is given after the signal has completed. */
const GRACE_MILLISECONDS = 1000;

/**
 * Cuts an epoch for each event, in order of time, interpolated to the event's true onset. Epochs may overlap,
 * and an event may arrive before or after its samples. An epoch that spans a break or a NaN is marked; an event
 * that can have no epoch gets a notice.
 *
 * It completes once no further epoch is possible: the events have completed and each has been dealt with, or
 * the signal has completed and the events have passed its end or been silent for a second.
 *
 * @example
 * signal$.pipe(epoch(stimuli$, { duration: 1, before: 0.2, baseline: true }));
 */
export function epoch<Event extends Timed>(
  events$: Observable<Event>,
  options: EpochOptions,
): OperatorFunction<SignalChunk, Epoch<Event>> {
  const settings = settingsFrom(options);
  return (signal$) =>
    new Observable<Epoch<Event>>((subscriber) => {
      const epocher = new Epocher<Event>(settings, (cut) => subscriber.next(cut));
      let eventsEnded = false;
      let signalEnded = false;
      let grace: Subscription | undefined;

      function completeIfDone(): void {
        if (epocher.isExhausted || (eventsEnded && !epocher.isWaiting)) return subscriber.complete();
        if (!signalEnded) return;
        grace?.unsubscribe();
        grace = asyncScheduler.schedule(() => subscriber.complete(), GRACE_MILLISECONDS);
        subscriber.add(grace);
      }

      function onEvent(event: Event): void {
        epocher.addEvent(event);
        completeIfDone();
      }

      function onEventsEnd(): void {
        eventsEnded = true;
        completeIfDone();
      }

      function onChunk(chunk: SignalChunk): void {
        epocher.addChunk(chunk);
        completeIfDone();
      }

      function onSignalEnd(): void {
        signalEnded = true;
        epocher.endSignal();
        completeIfDone();
      }

      // Events come first, so that a file's markers are all known before its signal rushes past.
      return merge(
        events$.pipe(tap({ next: onEvent, complete: onEventsEnd })),
        signal$.pipe(tap({ next: onChunk, complete: onSignalEnd })),
      )
        .pipe(ignoreElements())
        .subscribe(subscriber);
    });
}

function settingsFrom({
  duration,
  before = 0,
  baseline,
  amplitudeLimit,
  buffer = 30,
  onNotice,
}: EpochOptions): EpocherSettings {
  requirePositive('The epoch duration', duration);
  requirePositive('The buffer', buffer);
  checkAmplitudeLimit(amplitudeLimit);
  if (!Number.isFinite(before)) {
    throw new BsmError(
      'invalid-option',
      `The time before the event must be a number of seconds, not ${before}.`,
    );
  }
  const start = before === 0 ? 0 : -before;
  const interval = baseline === true ? { from: start, to: 0 } : baseline || undefined;
  return { duration, start, baseline: interval, amplitudeLimit, buffer, onNotice };
}
