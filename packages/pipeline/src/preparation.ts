import {
  BsmError,
  type Epoch,
  type SignalChunk,
  type NoticeOptions,
  type Timed,
  type Hertz,
} from '@bsm/core';
import { epoch } from '@bsm/epoch';
import { bandpass, resample } from '@bsm/filters';
import { type Observable, type OperatorFunction, pipe } from 'rxjs';

export interface PassBand {
  readonly low: Hertz;
  readonly high: Hertz;
}

/** How a signal becomes epochs. Pools and models keep theirs, and fit no other. */
export interface Preparation {
  /** Null for epochs that were stored cut, after a filter that nobody named. */
  readonly band: PassBand | null;
  readonly rate: Hertz;
  /** Samples in an epoch, from the flash's onset. */
  readonly length: number;
}

export const DEFAULT_PREPARATION = { band: { low: 0.5, high: 12 }, rate: 32, length: 25 } as const;

/**
 * Filters, resamples and cuts a signal as a pool or model requires.
 *
 * @example
 * signal$.pipe(prepare(flashes$, model.preparation), score(model.classifier));
 */
export function prepare<Event extends Timed>(
  events$: Observable<Event>,
  { band, rate, length }: Preparation = DEFAULT_PREPARATION,
  { onNotice }: NoticeOptions = {},
): OperatorFunction<SignalChunk, Epoch<Event>> {
  if (band === null) {
    throw new BsmError(
      'preparation-mismatch',
      'This pool or model was made from stored epochs with an unknown filter, so it cannot read a continuous signal; build it again and state their band (--band).',
    );
  }
  return pipe(bandpass(band), resample({ rate }), epoch(events$, { duration: length / rate, onNotice }));
}
