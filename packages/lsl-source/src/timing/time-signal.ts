import type { SignalChunk, SignalInfo } from '@bsm/core';
import { Observable, type Subscription } from 'rxjs';
import type { Connection } from '../connections';
import type { SampleValues } from '../description';
import type { SignalInletOptions } from '../lsl-signal';
import { after } from './after';
import { Dejitterer } from './dejitter';
import { Timeline } from './timeline';

/** Samples held for judgement are released when no more have come for this long. */
const HOLDING_PATIENCE = 1.5;
/** A rate that is this share off the declared one, after this long, is worth a notice. */
const RATE_TOLERANCE = 0.02;
const RATE_SETTLING_SECONDS = 10;

/** The samples of one connection, dejittered on the sender's clock and then brought to ours. */
export function timeSignal(
  connection: Connection,
  info: SignalInfo,
  options: SignalInletOptions,
): Observable<SignalChunk> {
  return new Observable((subscriber) => {
    const timeline = new Timeline(connection.stream.name, options);
    const dejitterer = new Dejitterer(info.rate);
    const waiting: Float64Array[] = [];
    let patience: Subscription | undefined;
    let samplesUntilRateCheck = RATE_SETTLING_SECONDS * info.rate;

    const emit = (times: Float64Array): void => {
      if (times.length === 0) return;
      const samples = takeValues(waiting, times.length * info.channels.length);
      subscriber.next({ info, samples, timestamps: timeline.toLocal(times) });
      samplesUntilRateCheck -= times.length;
      const { effectiveRate } = dejitterer;
      if (samplesUntilRateCheck > 0 || Math.abs(effectiveRate / info.rate - 1) < RATE_TOLERANCE) return;
      samplesUntilRateCheck = Infinity;
      const message = `The LSL stream "${connection.stream.name}" declares ${info.rate} Hz but brings ${effectiveRate.toFixed(1)} Hz; correct its sender's rate, or look for lost samples.`;
      options.onNotice?.({ code: 'assumption', message });
    };
    const reportTiming = (): void => {
      const { effectiveRate, jitter } = dejitterer;
      const { offset = 0, uncertainty = Infinity } = timeline.clock ?? {};
      options.onTiming?.({ effectiveRate, jitter, clockOffset: offset, clockUncertainty: uncertainty });
    };

    subscriber.add(() => patience?.unsubscribe());
    return connection.events$.subscribe({
      next(event) {
        if (event.kind === 'clock') {
          timeline.update(event);
          reportTiming();
        } else if (event.kind === 'samples') {
          patience?.unsubscribe();
          waiting.push(toNumbers(event.values));
          const times = dejitterer.push(event.timestamps);
          if (dejitterer.isHolding)
            patience = after(HOLDING_PATIENCE).subscribe(() => emit(dejitterer.flush()));
          emit(times);
        }
      },
      error(error) {
        emit(dejitterer.flush());
        subscriber.error(error);
      },
      complete() {
        emit(dejitterer.flush());
        subscriber.complete();
      },
    });
  });
}

function toNumbers(values: SampleValues): Float64Array {
  return values instanceof Float64Array ? values : Float64Array.from<bigint | string>(values, Number);
}

/** Removes the first `count` values from a queue of arrays. Usually they are exactly its first array. */
function takeValues(queue: Float64Array[], count: number): Float64Array {
  if (queue[0].length === count) return queue.splice(0, 1)[0];
  const values = new Float64Array(count);
  let [filled, emptied] = [0, 0];
  while (filled < count) {
    const part = queue[emptied].subarray(0, count - filled);
    values.set(part, filled);
    filled += part.length;
    if (part.length === queue[emptied].length) emptied++;
    else queue[emptied] = queue[emptied].subarray(part.length);
  }
  queue.splice(0, emptied);
  return values;
}
