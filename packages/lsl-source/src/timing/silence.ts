import { defer, finalize, identity, type MonoTypeOperatorFunction, tap } from 'rxjs';
import type { FeedEvent } from '../backend';
import type { StreamDescription } from '../description';

const TICK_MS = 250;
const SILENCE_SECONDS = 2;

/** Reports when a regular stream stops bringing samples, and when it resumes. Silence is normal for markers. */
export function watchForSilence(
  stream: StreamDescription,
  report?: (status: { state: 'silent' | 'connected'; stream: StreamDescription }) => void,
): MonoTypeOperatorFunction<FeedEvent> {
  if (!report || stream.rate === 0 || stream.format === 'string') return identity;
  const limit = Math.ceil((Math.max(SILENCE_SECONDS, 3 / stream.rate) * 1000) / TICK_MS);
  return (events$) =>
    defer(() => {
      // Counted in ticks, so that a busy spell of our own is not taken for the sender's silence.
      let quietTicks = 0;
      let ticker: NodeJS.Timeout | undefined;
      const tick = (): void => {
        if (++quietTicks === limit) report({ state: 'silent', stream });
      };
      return events$.pipe(
        tap(({ kind }) => {
          if (kind === 'open') ticker = setInterval(tick, TICK_MS).unref();
          if (kind !== 'samples') return;
          if (quietTicks >= limit) report({ state: 'connected', stream });
          quietTicks = 0;
        }),
        finalize(() => clearInterval(ticker)),
      );
    });
}
