import { type Hertz, requirePositive, type SignalChunk } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { cascadeOperator } from './cascade';
import { narrowStop } from './design';

export interface NotchOptions {
  readonly frequency: Hertz;
  /** Between the two points that are 3 dB down. Default 2. */
  readonly width?: Hertz;
}

/**
 * Removes one frequency, such as mains hum.
 *
 * @example
 * signal$.pipe(notch({ frequency: 50 }));
 */
export function notch({ frequency, width = 2 }: NotchOptions): MonoTypeOperatorFunction<SignalChunk> {
  requirePositive('The notch frequency', frequency);
  requirePositive('The notch width', width);
  return cascadeOperator((rate) => narrowStop(frequency, width, rate));
}
