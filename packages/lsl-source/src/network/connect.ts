import { connect, type OnReadOpts, type Socket } from 'node:net';
import type { Announcement } from '../discovery/announcement';

/** After this much quiet the system probes the sender, and so notices a pulled cable or a host that restarted. */
const KEEP_ALIVE_MS = 2000;

/** A connection to a stream's data port. Any failure shows as its `close` event. */
export function connectTo({ address, dataPort }: Announcement, onread?: OnReadOpts): Socket {
  return connect({
    host: address,
    port: dataPort,
    onread,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  }).on('error', () => undefined);
}
