import { map, Observable, takeWhile } from 'rxjs';
import { REPLY_PATIENCE_MS } from '../backend';
import { descriptionTooLong, MAX_XML_BYTES } from '../limits';
import { connectTo } from '../network/connect';
import { decodeText } from '../text';
import { type Announcement, parseAnnouncement } from './announcement';

/**
 * Fetches the full form of a description, or just completes if the sender is gone. Both back ends use this, since
 * liblsl would read a description of any size.
 */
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
    map((bytes) => parseAnnouncement(decodeText(bytes), found.address)),
    takeWhile(({ stream }) => stream.uid === found.stream.uid),
  );
}
