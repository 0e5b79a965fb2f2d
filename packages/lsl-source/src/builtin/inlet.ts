import {
  connect,
  defaultIfEmpty,
  endWith,
  merge,
  Observable,
  switchMap,
  take,
  takeUntil,
  takeWhile,
  timer,
} from 'rxjs';
import { CLOCK_PATIENCE_MS, type FeedEvent, REPLY_PATIENCE_MS } from '../backend';
import type { Announcement } from '../discovery/announcement';
import { connectTo } from '../network/connect';
import type { NetworkSettings } from '../network/settings';
import { measureClock } from './clock-probes';
import { FeedReader, feedRequest } from './feed-reader';

const READ_BYTES = 2 ** 16;

export function feed(found: Announcement, settings: NetworkSettings): Observable<FeedEvent> {
  return measureClock(found, settings).pipe(
    connect((clock$) => {
      const ready$ = clock$.pipe(take(1), takeUntil(timer(CLOCK_PATIENCE_MS)), defaultIfEmpty(undefined));
      const samples$ = ready$.pipe(switchMap(() => receive(found)));
      return merge(clock$, samples$.pipe(endWith(undefined)));
    }),
    takeWhile((event) => event !== undefined),
  );
}

function receive(found: Announcement): Observable<FeedEvent> {
  return new Observable((subscriber) => {
    const reader = new FeedReader(found.stream);
    const read = (received: Buffer): void => {
      const events = reader.read(received);
      if (events === 'gone') return subscriber.complete();
      if (events.at(0)?.kind === 'open') socket.setTimeout(0);
      for (const event of events) subscriber.next(event);
    };
    // One buffer serves every read, which spares the garbage collector.
    const buffer = Buffer.alloc(READ_BYTES);
    const callback = (length: number): boolean => {
      try {
        read(buffer.subarray(0, length));
      } catch (error) {
        subscriber.error(error);
      }
      if (length < READ_BYTES) return true;
      // After a busy spell, a signal's backlog must not be worked off before the markers' socket has had its turn.
      setImmediate(() => socket.resume());
      return false;
    };
    const socket = connectTo(found, { buffer, callback });
    socket.setTimeout(REPLY_PATIENCE_MS, () => socket.destroy());
    socket.on('close', () => subscriber.complete());
    socket.write(feedRequest(found.stream));
    return () => socket.destroy();
  });
}
