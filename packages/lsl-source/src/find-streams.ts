import { requirePositive, type Seconds } from '@bsm/core';
import {
  catchError,
  defaultIfEmpty,
  distinct,
  EMPTY,
  filter,
  lastValueFrom,
  mergeMap,
  take,
  takeUntil,
  toArray,
} from 'rxjs';
import { type LslOptions, openBackend } from './choose-backend';
import type { StreamDescription } from './description';
import { describe } from './discovery/describe';
import { search } from './discovery/search';
import { matchesQuery, type StreamQuery } from './discovery/stream-query';
import { MAX_STREAMS } from './limits';
import { after } from './timing/after';

export interface FindOptions extends LslOptions, StreamQuery {
  /** How long to listen for answers; 1 s by default. */
  readonly timeout?: Seconds;
}

const LABEL_PATIENCE: Seconds = 3;

/**
 * Lists the streams that answer in time, by name.
 *
 * @example
 * const amplifiers = await findStreams({ type: 'EEG' });
 */
export async function findStreams(options: FindOptions = {}): Promise<StreamDescription[]> {
  const timeout = requirePositive('timeout', options.timeout ?? 1);
  const { settings } = openBackend(options);
  const described$ = search(settings).pipe(
    takeUntil(after(timeout)),
    filter(({ stream }) => matchesQuery(stream, options)),
    distinct(({ stream }) => stream.uid),
    take(MAX_STREAMS),
    mergeMap((found) =>
      // One faulty sender must not hide the others. It is listed without labels; opening it tells the fault.
      describe(found).pipe(
        takeUntil(after(LABEL_PATIENCE)),
        catchError(() => EMPTY),
        defaultIfEmpty(found),
      ),
    ),
  );
  const streams = (await lastValueFrom(described$.pipe(toArray()))).map(({ stream }) => stream);
  return streams.sort((one, other) => one.name.localeCompare(other.name));
}
