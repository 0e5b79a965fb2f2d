import { hostname } from 'node:os';
import { identity, map, type MonoTypeOperatorFunction } from 'rxjs';
import type { FeedEvent } from '../backend';
import type { StreamDescription } from '../description';

/** Senders write their times with about this precision, in seconds. */
const ROUNDING = 1e-6;

/**
 * A sender on this host whose clock cannot be told from ours has our clock. Its offset is then exactly 0, and the
 * noise of measuring it does not come between the signal and the markers.
 */
export function withSharedClock(stream: StreamDescription): MonoTypeOperatorFunction<FeedEvent> {
  if (stream.hostname !== hostname()) return identity;
  return map((event) => {
    const shared = event.kind === 'clock' && Math.abs(event.offset) <= event.uncertainty + ROUNDING;
    return shared ? { ...event, offset: 0 } : event;
  });
}
