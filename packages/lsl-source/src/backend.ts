import type { NoticeOptions, Seconds } from '@bsm/core';
import type { Observable } from 'rxjs';
import type { Samples, StreamDeclaration } from './description';
import type { Announcement } from './discovery/announcement';
import type { NetworkSettings } from './network/settings';

/** One comparison of the sender's clock with ours. */
export interface ClockMeasurement {
  /** When it was made, on our clock. */
  readonly time: Seconds;
  /** What to add to the sender's timestamps. */
  readonly offset: Seconds;
  /** The true offset lies within this of the measured one. */
  readonly uncertainty: Seconds;
}

export type FeedEvent =
  | { readonly kind: 'open' }
  | ({ readonly kind: 'samples' } & Samples)
  | ({ readonly kind: 'clock' } & ClockMeasurement);

export interface Publisher {
  push(samples: Samples): void;
  hasConsumer(): boolean;
  drained(): Promise<void>;
  close(): Promise<void>;
}

/** How long a feed waits for its first clock measurement before it opens without one. */
export const CLOCK_PATIENCE_MS = 5000;
export const CLOCK_INTERVAL_MS = 2000;
/** How long a sender may take to answer a request. */
export const REPLY_PATIENCE_MS = 10_000;

/**
 * What carries samples and clock probes. Discovery, timing and recovery are written once, above both back ends:
 * liblsl's own resolver never tells a sender's address, without which its loss could not be seen.
 */
export interface Backend {
  readonly settings: NetworkSettings;
  /**
   * Measures the clock, then opens the stream, so that even a short-lived sender's samples can be placed in time.
   * Completes when the sender is gone and all that it sent has been emitted.
   */
  feed(found: Announcement): Observable<FeedEvent>;
  publish(stream: StreamDeclaration, options: NoticeOptions): Promise<Publisher>;
}
