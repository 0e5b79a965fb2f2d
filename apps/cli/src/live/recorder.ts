import { BsmError, type Seconds } from '@bsm/core';
import { findStreams, type InletOptions, lslRaw, type StreamDescription } from '@bsm/lsl-source';
import type { XdfWriter } from '@bsm/recordings/node';
import { defer, distinct, from, mergeAll, mergeMap, type Observable, repeat, tap } from 'rxjs';

export interface RecordedStream {
  readonly name: string;
  samples: number;
}

type SearchOptions = InletOptions & { readonly timeout: Seconds };

/** Every wanted stream, once, as it appears. Fails if one that is named, or any at all, is still absent at `timeout`. */
export function appearingStreams(
  wanted: readonly string[] | undefined,
  options: SearchOptions,
): Observable<StreamDescription> {
  return from(wanted ?? [undefined]).pipe(
    mergeMap((nameOrType) => watchFor(nameOrType, options)),
    distinct(senderOf),
  );
}

function watchFor(
  nameOrType: string | undefined,
  { scope, backend, timeout }: SearchOptions,
): Observable<StreamDescription> {
  const deadlineMs = performance.now() + timeout * 1000;
  const seen = new Set<string>();
  const requireAppearance = (): void => {
    if (seen.size > 0 || performance.now() < deadlineMs) return;
    const which = nameOrType === undefined ? '' : ` with the name or type "${nameOrType}"`;
    throw new BsmError(
      'stream-not-found',
      `No LSL stream${which} appeared within ${timeout} s; start its sender, and check with "bsm streams".`,
    );
  };
  return defer(() =>
    findStreams({ scope, backend, nameOrType, where: (stream) => !seen.has(senderOf(stream)) }),
  ).pipe(
    mergeAll(),
    tap({ next: (stream) => seen.add(senderOf(stream)), complete: requireAppearance }),
    repeat(),
  );
}

/** What stays the same when a sender restarts. */
function senderOf({ name, type, sourceId, hostname }: StreamDescription): string {
  return JSON.stringify([name, type, sourceId || hostname]);
}

/** Writes one sender's samples as they come, untouched, with the clock offsets by which a reader aligns them. */
export function recordStream(
  stream: StreamDescription,
  writer: () => XdfWriter,
  tally: RecordedStream,
  options: InletOptions,
): Observable<unknown> {
  let layout = '';
  let track: ReturnType<XdfWriter['addRaw']> | undefined;
  return lslRaw({ ...options, where: (found) => senderOf(found) === senderOf(stream) }).pipe(
    tap((event) => {
      if (event.kind === 'description') {
        const { format, rate, channels, channelCount } = event.stream;
        const described = JSON.stringify([format, rate, channels]);
        // A sender that comes back with other channels continues as another stream of the file.
        if (described !== layout) track = writer().addRaw({ xml: event.xml, format, channelCount });
        layout = described;
      } else if (event.kind === 'clock-offset') {
        track?.writeClockOffset(event.time, event.offset);
      } else {
        track?.write(event);
        tally.samples += event.timestamps.length;
      }
    }),
  );
}
