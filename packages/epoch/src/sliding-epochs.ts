import {
  type Epoch,
  isBreak,
  type NoticeOptions,
  requirePositive,
  requireWellFormed,
  sameDescription,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
  stretchEnd,
} from '@bsm/core';
import { ignoreElements, Observable, type OperatorFunction, tap } from 'rxjs';
import { cutRows } from './cut';
import { checkAmplitudeLimit, describeEpochs, epochFinisher } from './finish';
import { History } from './history';

export interface SlidingEpochsOptions extends NoticeOptions {
  readonly duration: Seconds;
  /** From the start of one window to the start of the next. Each is moved to the nearest sample. */
  readonly step: Seconds;
  /** Mark a window `amplitude` if a channel's range, peak to peak, exceeds this, in the signal's own unit. */
  readonly amplitudeLimit?: number;
}

/**
 * Cuts the signal into windows at a regular step. A window's event is the time of its first sample. No window
 * spans a break: they start afresh after it, with a notice.
 *
 * @example
 * signal$.pipe(slidingEpochs({ duration: 1, step: 0.25 }));
 */
export function slidingEpochs(options: SlidingEpochsOptions): OperatorFunction<SignalChunk, Epoch> {
  requirePositive('The window duration', options.duration);
  requirePositive('The step', options.step);
  checkAmplitudeLimit(options.amplitudeLimit);
  return (signal$) =>
    new Observable<Epoch>((subscriber) => {
      let current: { info: SignalInfo; push: (chunk: SignalChunk) => void } | undefined;

      function onChunk(chunk: SignalChunk): void {
        requireWellFormed(chunk);
        if (!current || !sameDescription(current.info, chunk.info)) {
          current = {
            info: chunk.info,
            push: slider(chunk.info, options, (window) => subscriber.next(window)),
          };
        }
        current.push(chunk);
      }

      return signal$.pipe(tap(onChunk), ignoreElements()).subscribe(subscriber);
    });
}

function slider(
  signalInfo: SignalInfo,
  { duration, step, amplitudeLimit, onNotice }: SlidingEpochsOptions,
  emit: (window: Epoch) => void,
): (chunk: SignalChunk) => void {
  const info = describeEpochs(signalInfo, duration, 0);
  const { length, rate } = info;
  const finish = epochFinisher(info, { amplitudeLimit });
  const history = new History(signalInfo);
  const samplesPerStep = Math.max(1, step * rate);
  // Both count from the latest break.
  let samplesSeen = 0;
  let windowsCut = 0;

  function restart(previous: Seconds, time: Seconds): void {
    const message = `The signal jumps from ${previous.toFixed(3)} s to ${time.toFixed(3)} s; windows start afresh there.`;
    onNotice?.({ code: time <= previous ? 'clock-reset' : 'gap', message, time });
    samplesSeen = 0;
    windowsCut = 0;
  }

  return (chunk) => {
    const { timestamps } = chunk;
    for (let from = 0; from < timestamps.length;) {
      if (samplesSeen > 0 && isBreak(history.newestTime, timestamps[from], rate))
        restart(history.newestTime, timestamps[from]);
      const windowEnd = Math.round(windowsCut * samplesPerStep) + length;
      const limit = Math.min(from + Math.min(windowEnd - samplesSeen, length), timestamps.length);
      const to = stretchEnd(timestamps, from, limit, rate);
      history.append(chunk, from, to);
      history.forgetAllBut(length);
      samplesSeen += to - from;
      from = to;
      if (samplesSeen < windowEnd) continue;
      windowsCut++;
      emit(finish(cutRows(history, history.first, length), { time: history.oldestTime }));
    }
  };
}
