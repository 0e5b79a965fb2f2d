import type { NoticeOptions } from '@bsm/core';
import { defer, filter, map, type MonoTypeOperatorFunction } from 'rxjs';
import type { FeedEvent } from '../backend';
import type { Samples, StreamDescription } from '../description';

/**
 * Leaves out samples that have no time, with one notice. An inlet that joins in the middle of a chunk gets such
 * samples: their timestamps are to be deduced from one that it never saw.
 */
export function withUsableTimestamps(
  stream: StreamDescription,
  { onNotice }: NoticeOptions,
): MonoTypeOperatorFunction<FeedEvent> {
  return (events$) =>
    defer(() => {
      let warned = false;
      return events$.pipe(
        map((event): FeedEvent => {
          if (event.kind !== 'samples' || allFinite(event.timestamps)) return event;
          const message = `Samples of the LSL stream "${stream.name}" that came without a timestamp are left out.`;
          if (!warned) onNotice?.({ code: 'skipped-content', message });
          warned = true;
          return { kind: 'samples', ...keepTimed(event, stream.channelCount) };
        }),
        filter((event) => event.kind !== 'samples' || event.timestamps.length > 0),
      );
    });
}

function allFinite(timestamps: Float64Array): boolean {
  for (const time of timestamps) if (!Number.isFinite(time)) return false;
  return true;
}

function keepTimed({ values, timestamps }: Samples, channelCount: number): Samples {
  const isTimed = (_: unknown, index: number): boolean =>
    Number.isFinite(timestamps[Math.floor(index / channelCount)]);
  return { values: values.filter(isTimed), timestamps: timestamps.filter(Number.isFinite) };
}
