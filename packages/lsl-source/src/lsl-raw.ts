import type { Seconds } from '@bsm/core';
import { filter, map, type Observable, startWith } from 'rxjs';
import { followStream, type InletOptions } from './connections';
import type { SampleValues, StreamDescription } from './description';

export type RawEvent =
  /** Comes first, and again whenever the sender has restarted. `xml` is its description as it wrote it. */
  | { readonly kind: 'description'; readonly stream: StreamDescription; readonly xml: string }
  /** `timestamps` are as sent, on the sender's clock. */
  | { readonly kind: 'samples'; readonly values: SampleValues; readonly timestamps: Float64Array }
  /** At `time` on the sender's clock, adding `offset` gave this host's. XDF stores exactly this pair. */
  | { readonly kind: 'clock-offset'; readonly time: Seconds; readonly offset: Seconds };

/**
 * A stream of any format as it was sent, with the measured clock offsets: what a recorder stores.
 *
 * @example
 * lslRaw({ name: 'Amplifier' }).subscribe((event) => {
 *   if (event.kind === 'samples') file.write(event.timestamps, event.values);
 * });
 */
export function lslRaw(options: InletOptions = {}): Observable<RawEvent> {
  return followStream({ noun: 'stream', accepts: () => true }, options, ({ stream, xml, events$ }) =>
    events$.pipe(
      filter((event) => event.kind !== 'open'),
      map((event): RawEvent => {
        if (event.kind === 'samples') return event;
        return { kind: 'clock-offset', time: event.time - event.offset, offset: event.offset };
      }),
      startWith<RawEvent>({ kind: 'description', stream, xml }),
    ),
  );
}
