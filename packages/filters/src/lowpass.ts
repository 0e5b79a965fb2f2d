import { type Hertz, requirePositive, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { cascadeOperator } from './cascade';
import { butterworth, requireOrder } from './design';

export interface LowpassOptions {
  readonly cutoff: Hertz;
  /** The number of poles. Default 4. */
  readonly order?: number;
}

/**
 * Removes what lies above `cutoff` with a causal Butterworth filter.
 *
 * @example
 * signal$.pipe(lowpass({ cutoff: 30 }));
 */
export function lowpass({ cutoff, order = 4 }: LowpassOptions): MonoTypeOperatorFunction<SignalChunk> {
  requirePositive('The cut-off', cutoff);
  requireOrder('The order', order);
  return cascadeOperator((rate) => butterworth('lowpass', cutoff, order, rate));
}
