import { BsmError, type Seconds } from '@bsm/core';
import { findStreams, type InletOptions, lslRaw, type StreamDescription } from '@bsm/lsl-source';
import type { XdfWriter } from '@bsm/recordings/node';
import { defer, distinct, mergeAll, type Observable, repeat, tap } from 'rxjs';

export interface RecordedStream {
  readonly name: string;
  samples: number;
}

/** Every wanted stream, once, as it appears. Fails if one that is named, or any at all, is still absent at `timeout`. */
export function appearingStreams(
  wanted: readonly string[] | undefined,
  options: InletOptions & { readonly timeout: Seconds },
): Observable<StreamDescription> {
  const deadlineMs = performance.now() + options.timeout * 1000;
  const seen = new Map<string, StreamDescription>();
  const answersTo = ({ name, type }: StreamDescription, label: string): boolean =>
    name === label || type.toLowerCase() === label.toLowerCase();
  const where = (stream: StreamDescription): boolean =>
    wanted?.some((label) => answersTo(stream, label)) ?? true;

  const requireAppearance = (): void => {
    const absent = wanted?.find((label) => ![...seen.values()].some((stream) => answersTo(stream, label)));
    if (performance.now() < deadlineMs || (absent === undefined && seen.size > 0)) return;
    const which = absent === undefined ? '' : ` with the name or type "${absent}"`;
    throw new BsmError(
      'stream-not-found',
      `No LSL stream${which} appeared within ${options.timeout} s; start its sender, and check with "bsm streams".`,
    );
  };
  return defer(() => findStreams({ scope: options.scope, backend: options.backend, where })).pipe(
    mergeAll(),
    tap({ next: (stream) => seen.set(senderOf(stream), stream), complete: requireAppearance }),
    repeat(),
    distinct(senderOf),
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
