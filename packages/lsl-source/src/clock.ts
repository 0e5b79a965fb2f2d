import type { Seconds } from '@bsm/core';

/**
 * This host's monotonic clock, the same in every process. Inlets deliver times on it, and outlets expect them.
 *
 * @example
 * outlet.push({ time: lslClock(), value: 'stimulus' });
 */
export function lslClock(): Seconds {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds + nanoseconds / 1e9;
}
