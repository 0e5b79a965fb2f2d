import { type Hertz, requirePositive, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { resamplingOperator } from './resampler';

export interface ResampleOptions {
  readonly rate: Hertz;
}

/**
 * Brings a signal of any rate to `rate`, without aliasing and without shifting it in time. Each sample is
 * emitted six periods of the lower rate after its timestamp. A signal already at `rate` passes unchanged.
 *
 * @example
 * signal$.pipe(bandpass({ low: 0.5, high: 12 }), resample({ rate: 32 }));
 */
export function resample({ rate }: ResampleOptions): MonoTypeOperatorFunction<SignalChunk> {
  requirePositive('The rate', rate);
  return resamplingOperator((inputRate) => ({ rate, step: inputRate / rate }));
}
