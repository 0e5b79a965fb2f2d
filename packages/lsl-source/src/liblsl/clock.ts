import type { Seconds } from '@bsm/core';
import { lslClock } from '../clock';
import type { Library } from './library';

const READINGS = 16;

/** What to add to liblsl's clock to get `lslClock`: exactly 0 if they are one clock, as on Linux. */
export function libraryClockOffset({ lsl }: Library): Seconds {
  let [least, most] = [-Infinity, Infinity];
  for (let reading = 0; reading < READINGS; reading++) {
    const [before, theirs, after] = [lslClock(), lsl.localClock(), lslClock()];
    least = Math.max(least, before - theirs);
    most = Math.min(most, after - theirs);
  }
  return least <= 0 && most >= 0 ? 0 : (least + most) / 2;
}
