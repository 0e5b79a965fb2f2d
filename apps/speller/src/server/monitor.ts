import type { SignalChunk } from '@bsm/core';
import { bandpass, resample, signalQuality } from '@bsm/filters';
import {
  bufferTime,
  filter,
  groupBy,
  map,
  switchMap,
  withLatestFrom,
  catchError,
  EMPTY,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import type { ChannelQuality } from '../shared/replies';
import { electrodesOf } from './electrodes';
import type { Pages } from './pages';

const TRACE_BAND = { low: 1, high: 24 };
const TRACE_RATE = 64;
const TRACE_INTERVAL_MS = 80;

/** Sends the traces and each channel's quality to the pages. */
export class Monitor {
  quality: readonly ChannelQuality[] = [];

  constructor(chunks$: Observable<SignalChunk>, pages: Pages, onError: (error: unknown) => void) {
    // Each stream starts afresh, and one that cannot be shown does not spoil the next.
    const perStream = <Value>(operator: OperatorFunction<SignalChunk, Value>): Observable<Value> =>
      chunks$.pipe(
        groupBy((chunk) => chunk.info),
        switchMap((stream$) => stream$.pipe(operator, catchError(report))),
      );
    const report = (error: unknown): Observable<never> => {
      onError(error);
      return EMPTY;
    };

    perStream(electrodeQuality).subscribe((quality) => {
      this.quality = quality;
      pages.show({ type: 'quality', channels: this.quality });
    });
    perStream(traces).subscribe((channels) =>
      pages.showTraces({ type: 'traces', rate: TRACE_RATE, channels }),
    );
  }
}

function electrodeQuality(chunks$: Observable<SignalChunk>): Observable<ChannelQuality[]> {
  return chunks$.pipe(
    signalQuality({ window: 2 }),
    withLatestFrom(chunks$, ({ channels }, { info }) =>
      channels
        .filter(({ name }) => electrodesOf(info).includes(name))
        .map(({ name, status }) => ({ name, status })),
    ),
  );
}

function traces(chunks$: Observable<SignalChunk>): Observable<number[][]> {
  return chunks$.pipe(
    bandpass(TRACE_BAND),
    resample({ rate: TRACE_RATE }),
    bufferTime(TRACE_INTERVAL_MS),
    filter((chunks) => chunks.length > 0),
    map(byChannel),
  );
}

function byChannel(chunks: readonly SignalChunk[]): number[][] {
  const channels = chunks[0].info.channels.map((): number[] => []);
  for (const { samples } of chunks)
    samples.forEach((value, index) =>
      channels[index % channels.length].push(Number.isFinite(value) ? Number(value.toPrecision(3)) : 0),
    );
  return channels;
}
