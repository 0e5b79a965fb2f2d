import { randomInt } from 'node:crypto';
import type { Socket } from 'node:dgram';
import { exhaustMap, ignoreElements, merge, Observable, switchMap, timer } from 'rxjs';
import { activeInterfaces, bindReplySocket, isMulticast, send, whileBound } from '../network/datagrams';
import { LOOPBACK, type NetworkSettings } from '../network/settings';
import { decodeText } from '../text';
import { type Announcement, parseAnnouncement } from './announcement';

const QUERY_INTERVAL_MS = 250;
const LIMITED_BROADCAST = '255.255.255.255';

/**
 * Asks again and again, and emits every answer, in the short form. It asks for every stream of the session, so that
 * a message can say what there is instead of the wanted one.
 */
export function search(settings: NetworkSettings): Observable<Announcement> {
  const confined = settings.bindAddress === LOOPBACK;
  return whileBound(() => bindReplySocket(settings, { remote: !confined })).pipe(
    switchMap((socket) => {
      const queryId = String(randomInt(2 ** 47));
      const predicate = `session_id=${xpathLiteral(settings.sessionId)}`;
      const query = `LSL:shortinfo\r\n${predicate}\r\n${socket.address().port} ${queryId}\r\n`;
      if (!confined) socket.setBroadcast(true);
      const asking$ = timer(0, QUERY_INTERVAL_MS).pipe(exhaustMap(() => ask(socket, query, settings)));
      const answers$ = new Observable<Announcement>((subscriber) => {
        socket.on('message', (message, { address }) => {
          const found = readAnswer(message, address, queryId);
          if (found) subscriber.next(found);
        });
      });
      return merge(answers$, asking$.pipe(ignoreElements()));
    }),
  );
}

function xpathLiteral(text: string): string {
  return text.includes("'") ? `concat('${text.replaceAll("'", `', "'", '`)}')` : `'${text}'`;
}

/** Anyone may send anything to an open port, so what cannot be read is no answer, and no error. */
export function readAnswer(message: Buffer, address: string, queryId: string): Announcement | undefined {
  const heading = `${queryId}\r\n`;
  if (message.toString('latin1', 0, heading.length) !== heading) return undefined;
  try {
    return parseAnnouncement(decodeText(message.subarray(heading.length)), address);
  } catch {
    return undefined;
  }
}

async function ask(socket: Socket, query: string, settings: NetworkSettings): Promise<void> {
  const { addresses, peers, ports, discoveryPort } = settings;
  // Not awaited, so that a host name that is slow to look up holds back no one else.
  for (const peer of peers) void scan(socket, query, peer, ports);
  for (const address of addresses) {
    if (isMulticast(address) || address === LIMITED_BROADCAST)
      await askAround(socket, query, address, settings);
    else await send(socket, query, discoveryPort, address);
  }
}

async function scan(socket: Socket, query: string, peer: string, ports: readonly number[]): Promise<void> {
  for (const port of ports) await send(socket, query, port, peer);
}

/** Left to itself, the system would send on the interface of the default route alone. */
async function askAround(
  socket: Socket,
  query: string,
  group: string,
  settings: NetworkSettings,
): Promise<void> {
  for (const { address, broadcast } of activeInterfaces(settings)) {
    try {
      socket.setMulticastTTL(settings.timeToLive);
      socket.setMulticastInterface(address);
    } catch {
      continue; // The interface has gone, or the search has ended.
    }
    await send(socket, query, settings.discoveryPort, group === LIMITED_BROADCAST ? broadcast : group);
  }
}
