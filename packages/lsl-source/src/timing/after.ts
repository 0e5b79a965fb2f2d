import type { Seconds } from '@bsm/core';
import { interval, type Observable, skip, take } from 'rxjs';

const TICK: Seconds = 0.05;

/**
 * Emits once the event loop has been running for this long; never, for `Infinity`. After a busy spell a single
 * timer would fire before the waiting sockets are read, and blame the sender for our own delay.
 */
export function after(duration: Seconds): Observable<number> {
  const ticks = Math.max(1, Math.round(duration / TICK));
  return interval(TICK * 1000).pipe(skip(ticks - 1), take(1));
}
