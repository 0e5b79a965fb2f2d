import type { Seconds } from '@bsm/core';

/** A smooth hump that is 1 at its peak, ½ at `width / 2` from it, and 0 from `width` on. */
export function bump(sincePeak: Seconds, width: Seconds): number {
  return Math.abs(sincePeak) < width ? 0.5 + 0.5 * Math.cos((Math.PI * sincePeak) / width) : 0;
}
