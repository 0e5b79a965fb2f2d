import { BsmError, type Hertz, requirePositive, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { cascadeOperator } from './cascade';
import { butterworth, inSeries, requireOrder } from './design';

export interface BandpassOptions {
  readonly low: Hertz;
  readonly high: Hertz;
  /** Poles at the lower edge. Default 2. */
  readonly highpassOrder?: number;
  /** Poles at the upper edge. Default 4. */
  readonly lowpassOrder?: number;
}

/**
 * Keeps the band from `low` to `high`: a causal Butterworth high-pass, then a low-pass.
 *
 * @example
 * signal$.pipe(bandpass({ low: 0.5, high: 12 }));
 */
export function bandpass({
  low,
  high,
  highpassOrder = 2,
  lowpassOrder = 4,
}: BandpassOptions): MonoTypeOperatorFunction<SignalChunk> {
  if (requirePositive('The lower cut-off', low) >= requirePositive('The upper cut-off', high)) {
    throw new BsmError(
      'invalid-option',
      `The band from ${low} to ${high} Hz is empty; put the lower cut-off below the upper.`,
    );
  }
  requireOrder('The high-pass order', highpassOrder);
  requireOrder('The low-pass order', lowpassOrder);
  return cascadeOperator((rate) =>
    inSeries(
      butterworth('highpass', low, highpassOrder, rate),
      butterworth('lowpass', high, lowpassOrder, rate),
    ),
  );
}
