import { type Epoch, requirePositive, requireWellFormed, sameDescription, type SignalChunk } from '@bsm/core';
import { ignoreElements, Observable, type OperatorFunction, tap } from 'rxjs';
import { checkAmplitudeLimit } from './finish';
import { Slider, type SlidingEpochsOptions } from './slider';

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
      let slider: Slider | undefined;

      function onChunk(chunk: SignalChunk): void {
        requireWellFormed(chunk);
        if (!slider || !sameDescription(slider.signalInfo, chunk.info)) {
          slider = new Slider(chunk.info, options, (window) => subscriber.next(window));
        }
        slider.push(chunk);
      }

      return signal$.pipe(tap(onChunk), ignoreElements()).subscribe(subscriber);
    });
}
