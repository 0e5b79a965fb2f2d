import { channelIndices, type Marker } from '@bsm/core';
import { concatMap, defer, filter, identity, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import { followStream, type InletOptions } from './connections';
import type { StreamDescription } from './description';
import { checkTimingOptions, Timeline, type TimingOptions } from './timing/timeline';

export interface MarkerInletOptions extends InletOptions, TimingOptions {
  /** The label of the channel to read, for a stream that has several. */
  readonly channel?: string;
}

/** No stimuli come this fast, so numbers that do are a trigger line, which holds each code for several samples. */
const TRIGGER_LINE_RATE = 50;

/**
 * A stream's samples as markers, on this host's clock and never dejittered. Values are as sent; an `int64` too
 * large for a number comes as text. Markers sent before the status turns `connected` are not received.
 * A code that a trigger line holds for several samples is one marker.
 *
 * @example
 * lslMarkers({ type: 'Markers' }).subscribe(({ time, value }) => console.log(time, value));
 */
export function lslMarkers(options: MarkerInletOptions = {}): Observable<Marker> {
  const accepts = (stream: StreamDescription): boolean => canHoldMarkers(stream, options);
  return defer(() => {
    checkTimingOptions(options);
    return followStream({ noun: 'marker stream', accepts }, options, ({ stream, events$ }) => {
      const channel = chooseChannel(stream, options);
      const timeline = new Timeline(stream.name, options);
      return events$.pipe(
        concatMap((event) => {
          if (event.kind === 'clock') timeline.update(event);
          if (event.kind !== 'samples') return [];
          return Array.from(timeline.toLocal(event.timestamps), (time, sample) => ({
            time,
            value: markerValue(event.values[sample * stream.channelCount + channel]),
          }));
        }),
        stream.format !== 'string' && stream.rate >= TRIGGER_LINE_RATE ? withoutHeldValues() : identity,
      );
    });
  });
}

/** Numbers at a declared rate are markers if their type says so, or if they are asked for by more than a shared name. */
function canHoldMarkers(stream: StreamDescription, options: MarkerInletOptions): boolean {
  if (stream.rate === 0 || stream.format === 'string' || /marker/i.test(stream.type)) return true;
  const isNamed = (options.name ?? options.nameOrType ?? options.sourceId) !== undefined;
  return (
    options.type !== undefined || (isNamed && (stream.channelCount === 1 || options.channel !== undefined))
  );
}

function withoutHeldValues(): MonoTypeOperatorFunction<Marker> {
  let previous: Marker | undefined;
  return filter((marker) => {
    const isHeld = marker.value === previous?.value && marker.time - previous.time < 1.5 / TRIGGER_LINE_RATE;
    previous = marker;
    return !isHeld;
  });
}

function chooseChannel(
  { name, channels }: StreamDescription,
  { channel, onNotice }: MarkerInletOptions,
): number {
  if (channel !== undefined) return channelIndices(channels, [channel])[0];
  if (channels.length > 1) {
    const message = `The LSL marker stream "${name}" has ${channels.length} channels, and only the first (${channels[0]}) is read; name the channel if another holds the markers.`;
    onNotice?.({ code: 'channel-left-out', message, channels: channels.slice(1) });
  }
  return 0;
}

function markerValue(value: string | number | bigint): string | number {
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
