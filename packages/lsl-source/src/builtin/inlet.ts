import {
  connect,
  defaultIfEmpty,
  endWith,
  map,
  merge,
  Observable,
  switchMap,
  take,
  takeUntil,
  takeWhile,
  timer,
} from 'rxjs';
import { CLOCK_PATIENCE_MS, type FeedEvent, REPLY_PATIENCE_MS } from '../backend';
import { connectTo } from '../connect';
import { type Announcement, parseAnnouncement } from '../description-xml';
import { descriptionTooLong, MAX_XML_BYTES } from '../limits';
import type { NetworkSettings } from '../settings';
import { decodeText } from '../text';
import { measureClock } from './clock-probes';
import { FeedReader, feedRequest } from './feed-reader';

export function describe(found: Announcement): Observable<Announcement> {
  return new Observable<Buffer>((subscriber) => {
    const parts: Buffer[] = [];
    const socket = connectTo(found);
    socket.setTimeout(REPLY_PATIENCE_MS, () => socket.destroy());
    socket.on('data', (part: Buffer) => {
      parts.push(part);
      if (socket.bytesRead > MAX_XML_BYTES) subscriber.error(descriptionTooLong(found.stream.name));
    });
    socket.on('end', () => parts.length > 0 && subscriber.next(Buffer.concat(parts)));
    socket.on('close', () => subscriber.complete());
    socket.write('LSL:fullinfo\r\n');
    return () => socket.destroy();
  }).pipe(
    map((bytes) => ({ ...parseAnnouncement(decodeText(bytes)), address: found.address })),
    takeWhile(({ stream }) => stream.uid === found.stream.uid),
  );
}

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
    const socket = connectTo(found);
    socket.setTimeout(REPLY_PATIENCE_MS, () => socket.destroy());
    socket.on('data', (received: Buffer) => {
      try {
        const events = reader.read(received);
        if (events === 'gone') return subscriber.complete();
        if (events.at(0)?.kind === 'open') socket.setTimeout(0);
        for (const event of events) subscriber.next(event);
      } catch (error) {
        subscriber.error(error);
      }
    });
    socket.on('close', () => subscriber.complete());
    socket.write(feedRequest(found.stream));
    return () => socket.destroy();
  });
}
