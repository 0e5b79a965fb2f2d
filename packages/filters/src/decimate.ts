import { requireInteger, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { resamplingOperator } from './resampler';

export interface DecimateOptions {
  readonly factor: number;
}

/**
 * Keeps one sample in every `factor`, after removing what would alias. It is `resample` to a whole fraction of
 * the stream's rate.
 *
 * @example
 * signal$.pipe(decimate({ factor: 8 })); // 256 Hz to 32 Hz
 */
export function decimate({ factor }: DecimateOptions): MonoTypeOperatorFunction<SignalChunk> {
  requireInteger('The decimation factor', factor);
  return resamplingOperator((inputRate) => ({ rate: inputRate / factor, step: factor }));
}
