import type { RemoteInfo, Socket } from 'node:dgram';
import { lslClock } from '../clock';
import { activeInterfaces, bindDatagramSocket, isMulticast, send } from '../network/datagrams';
import { LOOPBACK, type NetworkSettings } from '../network/settings';
import { decodeText } from '../text';
import { clockReply } from './clock-probes';

/** How an outlet presents itself. */
export interface Presentation {
  readonly shortXml: string;
  readonly fullXml: string;
  readonly matches: (predicate: string) => boolean;
}

/** The answer to a query or a clock probe, and the port to send it to. */
export function answerDatagram(
  message: Buffer,
  senderPort: number,
  { shortXml, matches }: Presentation,
): { text: string; port: number } | undefined {
  const heard = lslClock();
  const [method, argument = '', returnLine = ''] = decodeText(message).split(/\r?\n/, 3);
  if (method === 'LSL:timedata') {
    const text = clockReply(argument, heard);
    return text === undefined ? undefined : { text, port: senderPort };
  }
  const [, port, queryId] = /^(\d{1,5}) +(\S{1,256})/.exec(returnLine.trim()) ?? [];
  if (method !== 'LSL:shortinfo' || queryId === undefined || !matches(argument)) return undefined;
  return { text: `${queryId}\r\n${shortXml}`, port: Number(port) };
}

/** Answers on the outlet's own port and on the shared one. Returns the sockets that are now listening. */
export async function respond(
  service: Socket,
  presentation: Presentation,
  settings: NetworkSettings,
): Promise<Socket[]> {
  const answer = (message: Buffer, sender: RemoteInfo): void => {
    const reply = answerDatagram(message, sender.port, presentation);
    if (reply) void send(service, reply.text, reply.port, sender.address);
  };
  service.on('message', answer);
  // If another program holds the shared port for itself, the outlet can still be found by a scan.
  const shared = await bindDatagramSocket(settings.bindAddress, settings.discoveryPort, {
    shared: true,
  }).catch(() => undefined);
  if (!shared) return [service];
  joinGroups(shared, settings);
  shared.on('message', (message, sender) => {
    if (!message.toString('latin1', 0, 16).startsWith('LSL:shortinfo')) return;
    answer(message, sender);
    if (sender.address !== LOOPBACK) return;
    // The system gave this query to us alone, and liblsl does not scan. Pass it to the host's other outlets.
    const others = settings.ports.filter((port) => port !== settings.discoveryPort);
    for (const port of others) void send(service, message, port, LOOPBACK);
  });
  return [service, shared];
}

function joinGroups(socket: Socket, settings: NetworkSettings): void {
  for (const group of settings.addresses.filter(isMulticast)) {
    for (const { address } of activeInterfaces(settings)) {
      try {
        socket.addMembership(group, address);
      } catch {
        // Not every interface can multicast; broadcast and the other interfaces still serve.
      }
    }
  }
}
