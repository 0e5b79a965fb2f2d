import { type Hertz, requirePositive, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { cascadeOperator } from './cascade';
import { butterworth, requireOrder } from './design';

export interface HighpassOptions {
  readonly cutoff: Hertz;
  /** The number of poles. Default 2. */
  readonly order?: number;
}

/**
 * Removes offset and drift below `cutoff` with a causal Butterworth filter.
 *
 * @example
 * signal$.pipe(highpass({ cutoff: 0.5 }));
 */
export function highpass({ cutoff, order = 2 }: HighpassOptions): MonoTypeOperatorFunction<SignalChunk> {
  requirePositive('The cut-off', cutoff);
  requireOrder('The order', order);
  return cascadeOperator((rate) => butterworth('highpass', cutoff, order, rate));
}
