import { BsmError, type NoticeOptions, requirePositive, type Seconds } from '@bsm/core';
import { concat, concatMap, defer, EMPTY, filter, map, type Observable, repeat, take, tap } from 'rxjs';
import type { FeedEvent } from './backend';
import { type LslOptions, openBackend } from './choose-backend';
import type { StreamDescription } from './description';
import type { Announcement } from './discovery/announcement';
import { chooseStream, gatherCandidates, listStreams, type StreamKind } from './discovery/choose-stream';
import { describe } from './discovery/describe';
import type { StreamQuery } from './discovery/stream-query';
import { requireWithinLimits } from './limits';
import type { NetworkSettings } from './network/settings';
import { withSharedClock } from './timing/shared-clock';
import { watchForSilence } from './timing/silence';
import { withUsableTimestamps } from './timing/usable-timestamps';

export interface InletStatus {
  /**
   * `silent`: the sender is there, but its regular stream has brought nothing for two seconds.
   * `lost`: the sender has gone, and all that it sent has been delivered.
   */
  readonly state: 'searching' | 'connected' | 'silent' | 'lost';
  /** Absent only while searching. */
  readonly stream?: StreamDescription;
}

export interface InletOptions extends LslOptions, StreamQuery, NoticeOptions {
  /** How long to wait for the stream to appear; 10 s by default. May be `Infinity`. */
  readonly timeout?: Seconds;
  /** Whether to wait for a lost sender to return (the default), or to complete. */
  readonly recover?: boolean;
  readonly onStatus?: (status: InletStatus) => void;
}

/** One spell of contact with a sender. Nothing about timing carries over to the next. */
export interface Connection {
  readonly stream: StreamDescription;
  readonly xml: string;
  readonly events$: Observable<FeedEvent>;
}

/** Finds the stream, and follows it through restarts of its sender. `read` makes the output of one connection. */
export function followStream<Output>(
  kind: StreamKind,
  options: InletOptions,
  read: (connection: Connection) => Observable<Output>,
): Observable<Output> {
  return defer(() => {
    const { timeout = 10, recover = true, onStatus } = options;
    if (timeout !== Infinity) requirePositive('timeout', timeout);
    const backend = openBackend(options);
    const { settings } = backend;
    let latest: StreamDescription | undefined;
    let connected = false;

    const readSender = (full: Announcement): Observable<Output> => {
      const { stream, xml } = full;
      requireWithinLimits(stream);
      const events$ = backend.feed(full).pipe(
        withSharedClock(stream),
        tap((event) => {
          if (event.kind !== 'open') return;
          [latest, connected] = [stream, true];
          onStatus?.({ state: 'connected', stream });
        }),
        watchForSilence(stream, onStatus),
        withUsableTimestamps(stream, options),
      );
      return read({ stream, xml, events$ });
    };
    const visit = (found: Announcement): Observable<Output> => {
      requireWithinLimits(found.stream);
      const ending$ = defer(() => {
        if (!latest) throw unreachable(found);
        if (connected) onStatus?.({ state: 'lost', stream: latest });
        connected = false;
        return EMPTY;
      });
      return concat(describe(found).pipe(concatMap(readSender)), ending$);
    };

    onStatus?.({ state: 'searching' });
    const found$ = defer(() =>
      latest ? findAgain(settings, kind, latest, options) : chooseStream(settings, kind, options, timeout),
    );
    return found$.pipe(concatMap(visit), repeat(recover ? Infinity : 1));
  });
}

function unreachable({ stream, address, dataPort }: Announcement): BsmError {
  return new BsmError(
    'stream-lost',
    `The LSL stream "${stream.name}" was found but cannot be opened; check that its sender still runs, and that no firewall blocks TCP port ${dataPort} on ${address}.`,
  );
}

/** Waits for the sender of `lost`, and for no other: a second amplifier of the same make is another person's EEG. */
function findAgain(
  settings: NetworkSettings,
  kind: StreamKind,
  lost: StreamDescription,
  { onNotice }: NoticeOptions,
): Observable<Announcement> {
  const isSameSender = (stream: StreamDescription): boolean =>
    kind.accepts(stream) &&
    stream.name === lost.name &&
    stream.type === lost.type &&
    stream.sourceId === lost.sourceId &&
    (lost.sourceId !== '' || stream.hostname === lost.hostname);
  let warned = false;
  return gatherCandidates(settings, isSameSender, Infinity).pipe(
    map(({ matching }) => {
      if (matching.length === 1) return matching[0];
      const original = matching.find(({ stream }) => stream.uid === lost.uid);
      if (!original && !warned) {
        const message = `Several LSL streams could be the lost one, and none is read until the others stop: ${listStreams(matching)}.`;
        onNotice?.({ code: 'assumption', message });
        warned = true;
      }
      return original;
    }),
    repeat(),
    filter((found) => found !== undefined),
    take(1),
  );
}
