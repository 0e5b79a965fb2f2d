import { BsmError, type Seconds, type SignalChunk } from '@bsm/core';
import { map, type MonoTypeOperatorFunction } from 'rxjs';

export interface ShiftTimeOptions {
  /** How much later than the truth the samples are stamped, relative to the markers. May be negative. */
  readonly delay: Seconds;
}

/**
 * Subtracts a constant delay from the timestamps. A display that lags its markers has the same effect as an
 * amplifier that stamps late, so give the sum of the two.
 *
 * @example
 * signal$.pipe(shiftTime({ delay: 0.04 }));
 */
export function shiftTime({ delay }: ShiftTimeOptions): MonoTypeOperatorFunction<SignalChunk> {
  if (!Number.isFinite(delay)) {
    throw new BsmError('invalid-option', `The delay must be a number of seconds, not ${delay}.`);
  }
  return map((chunk) => ({ ...chunk, timestamps: chunk.timestamps.map((time) => time - delay) }));
}
