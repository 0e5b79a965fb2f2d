import { createSocket, type Socket } from 'node:dgram';
import { networkInterfaces } from 'node:os';
import { BsmError } from '@bsm/core';
import { Observable } from 'rxjs';
import type { NetworkSettings } from './settings';

/** Rejects if the port is taken. Later errors are ignored: a datagram may always be lost, and is sent again. */
export function bindDatagramSocket(address: string, port: number, { shared = false } = {}): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = createSocket({ type: 'udp4', reuseAddr: shared });
    const fail = (error: Error): void => void socket.close(() => reject(error));
    socket.once('error', fail).bind({ address, port, exclusive: true }, () => {
      resolve(socket.off('error', fail).on('error', () => undefined));
    });
  });
}

/** Emits a bound socket, and closes it on unsubscription. */
export function whileBound(bind: () => Promise<Socket>): Observable<Socket> {
  return new Observable((subscriber) => {
    bind().then(
      (socket) => {
        subscriber.add(() => socket.close());
        subscriber.next(socket);
      },
      (error) => subscriber.error(error),
    );
  });
}

/** Binds the first free port among LSL's, which labs open in their firewalls, or else any. */
export async function onFreePort<Bound>(
  { ports, allowRandomPorts }: Pick<NetworkSettings, 'ports' | 'allowRandomPorts'>,
  bind: (port: number) => Promise<Bound>,
): Promise<Bound> {
  let cause: unknown;
  for (const port of allowRandomPorts ? [...ports, 0] : ports) {
    try {
      return await bind(port);
    } catch (error) {
      cause = error;
    }
  }
  throw new BsmError(
    'limit-exceeded',
    'No port is free for LSL; close some streams, or raise PortRange in lsl_api.cfg.',
    { cause },
  );
}

/** A socket for answers. Only those from other hosts have a firewall to pass, and so need one of LSL's ports. */
export function bindReplySocket(settings: NetworkSettings, { remote }: { remote: boolean }): Promise<Socket> {
  const ports = remote ? settings : { ports: [], allowRandomPorts: true };
  return onFreePort(ports, (port) => bindDatagramSocket(settings.bindAddress, port));
}

/** Never rejects: an unreachable host or a closed socket is just a lost datagram. */
export function send(socket: Socket, message: string | Buffer, port: number, host: string): Promise<void> {
  return new Promise((resolve) => {
    try {
      socket.send(message, port, host, () => resolve());
    } catch {
      resolve();
    }
  });
}

export function isMulticast(address: string): boolean {
  const firstByte = Number.parseInt(address, 10);
  return firstByte >= 224 && firstByte <= 239;
}

/** The IPv4 interfaces in use at this moment. */
export function activeInterfaces({ interfaces }: NetworkSettings): { address: string; broadcast: string }[] {
  return Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter(
      ({ family, address }) => family === 'IPv4' && (!interfaces.length || interfaces.includes(address)),
    )
    .map(({ address, netmask }) => ({ address, broadcast: broadcastAddress(address, netmask) }));
}

function broadcastAddress(address: string, netmask: string): string {
  const mask = netmask.split('.').map(Number);
  const bytes = address.split('.').map((byte, index) => Number(byte) | (255 - mask[index]));
  return bytes.join('.');
}
