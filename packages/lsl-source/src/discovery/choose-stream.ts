import { BsmError, type Seconds } from '@bsm/core';
import { defer, filter, map, type Observable, connect, race, switchMap, take, tap } from 'rxjs';
import { type StreamDescription, summarise } from '../description';
import { MAX_STREAMS } from '../limits';
import { LOOPBACK, type NetworkSettings } from '../network/settings';
import { after } from '../timing/after';
import type { Announcement } from './announcement';
import { search } from './search';
import { describeQuery, matchesQuery, type StreamQuery } from './stream-query';

/** The streams that an inlet can read. */
export interface StreamKind {
  /** Such as `signal stream`. */
  readonly noun: string;
  readonly accepts: (stream: StreamDescription) => boolean;
}

/** What one search found. */
export interface Candidates {
  readonly matching: readonly Announcement[];
  readonly others: readonly Announcement[];
}

const MOST_LISTED = 8;

/** Emits once: shortly after the first match, so that its rivals have answered too, or else at the timeout. */
export function gatherCandidates(
  settings: NetworkSettings,
  isWanted: (stream: StreamDescription) => boolean,
  timeout: Seconds,
): Observable<Candidates> {
  // Long enough for a second round of queries, in case an answer to the first was lost.
  const settling: Seconds = settings.bindAddress === LOOPBACK ? 0.3 : 0.6;
  return defer(() => {
    const matching = new Map<string, Announcement>();
    const others = new Map<string, Announcement>();
    const remember = (found: Announcement): void => {
      const group = isWanted(found.stream) ? matching : others;
      // A host with several interfaces answers on each. The first to answer is the quickest route.
      if (!group.has(found.stream.uid) && group.size < MAX_STREAMS) group.set(found.stream.uid, found);
    };
    return search(settings).pipe(
      tap(remember),
      connect((found$) => {
        const firstMatch$ = found$.pipe(filter(() => matching.size > 0));
        return race(firstMatch$, after(timeout)).pipe(
          take(1),
          switchMap(() => after(matching.size > 0 ? settling : 0)),
        );
      }),
      take(1),
      map(() => ({ matching: [...matching.values()], others: [...others.values()] })),
    );
  });
}

/** Emits the one stream that fits the query, or fails with a sentence that says what there is instead. */
export function chooseStream(
  settings: NetworkSettings,
  kind: StreamKind,
  query: StreamQuery,
  timeout: Seconds,
): Observable<Announcement> {
  const isWanted = (stream: StreamDescription): boolean =>
    kind.accepts(stream) && matchesQuery(stream, query);
  return gatherCandidates(settings, isWanted, timeout).pipe(
    map(({ matching, others }) => {
      if (matching.length === 1) return matching[0];
      const wanted = `LSL ${kind.noun}${describeQuery(query)}`;
      if (matching.length > 1) {
        throw new BsmError(
          'ambiguous',
          `There is more than one ${wanted}: ${listStreams(matching)}; choose one by name or source id, or stop the others.`,
        );
      }
      const absent = `No ${wanted} appeared within ${timeout} s in ${settings.scope} scope`;
      throw new BsmError(
        'stream-not-found',
        others.length > 0
          ? `${absent}; start its sender, or choose among ${listStreams(others)}.`
          : `${absent}; start its sender, and if that is on another host, check the scope and the firewall.`,
      );
    }),
  );
}

export function listStreams(found: readonly Announcement[]): string {
  const summaries = found.map(({ stream }) => summarise(stream)).sort();
  const more = found.length > MOST_LISTED ? ` and ${found.length - MOST_LISTED} more` : '';
  return summaries.slice(0, MOST_LISTED).join(', ') + more;
}
