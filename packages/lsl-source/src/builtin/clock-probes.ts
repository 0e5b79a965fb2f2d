import type { Socket } from 'node:dgram';
import { Observable, switchMap } from 'rxjs';
import { CLOCK_INTERVAL_MS, type ClockMeasurement, type FeedEvent } from '../backend';
import { lslClock } from '../clock';
import type { Announcement } from '../discovery/announcement';
import { bindReplySocket, send, whileBound } from '../network/datagrams';
import { isLoopback, type NetworkSettings } from '../network/settings';

const PROBES_IN_WAVE = 8;
const RETRY_MS = 100;

/** Emits the best of each wave of probes. A probe leaves as soon as the one before is answered. */
export function measureClock(found: Announcement, settings: NetworkSettings): Observable<FeedEvent> {
  const socket$ = whileBound(() => bindReplySocket(settings, { remote: !isLoopback(found.address) }));
  return socket$.pipe(switchMap((socket) => probeInWaves(socket, found)));
}

function probeInWaves(socket: Socket, { address, servicePort }: Announcement): Observable<FeedEvent> {
  return new Observable((subscriber) => {
    let wave = 0;
    let answers: ClockMeasurement[] = [];
    let nextProbe: NodeJS.Timeout | undefined;
    const probe = (): void => {
      void send(socket, `LSL:timedata\r\n${wave} ${lslClock()}\r\n`, servicePort, address);
      nextProbe = setTimeout(probe, RETRY_MS);
    };
    socket.on('message', (message, sender) => {
      const answer = readClockReply(message, wave, lslClock());
      if (!answer || sender.port !== servicePort || subscriber.closed) return;
      clearTimeout(nextProbe);
      if (answers.push(answer) < PROBES_IN_WAVE) return probe();
      const [best] = answers.sort((one, other) => one.uncertainty - other.uncertainty);
      answers = [];
      wave++;
      nextProbe = setTimeout(probe, CLOCK_INTERVAL_MS);
      subscriber.next({ kind: 'clock', ...best });
    });
    probe();
    return () => clearTimeout(nextProbe);
  });
}

/** A reply holds the wave, our time of asking, and the sender's times of hearing and answering. */
export function readClockReply(message: Buffer, wave: number, now: number): ClockMeasurement | undefined {
  const [repliedWave, asked, heard, answered] = message.toString('latin1').trim().split(/\s+/, 4).map(Number);
  const roundTrip = now - asked - (answered - heard);
  const offset = (asked - heard + (now - answered)) / 2;
  if (repliedWave !== wave || !Number.isFinite(offset + roundTrip)) return undefined;
  return { time: (asked + now) / 2, offset, uncertainty: Math.abs(roundTrip) / 2 };
}

/** An outlet's answer to `LSL:timedata`, given the request's second line. */
export function clockReply(line: string, heard: number): string | undefined {
  const [wave, asked] = line.trim().split(/\s+/, 2).map(Number);
  if (!Number.isInteger(wave) || !Number.isFinite(asked)) return undefined;
  return ` ${wave} ${asked} ${heard} ${lslClock()}`;
}
