import { channelIndices, type Marker } from '@bsm/core';
import { concatMap, defer, type Observable } from 'rxjs';
import { followStream, type InletOptions } from './connections';
import type { StreamDescription } from './description';
import { checkTimingOptions, Timeline, type TimingOptions } from './timing/timeline';

export interface MarkerInletOptions extends InletOptions, TimingOptions {
  /** The label of the channel to read, for a stream that has several. */
  readonly channel?: string;
}

/**
 * A stream's samples as markers, on this host's clock and never dejittered. Values are as sent; an `int64` too
 * large for a number comes as text. Markers sent before the status turns `connected` are not received.
 *
 * @example
 * lslMarkers({ type: 'Markers' }).subscribe(({ time, value }) => console.log(time, value));
 */
export function lslMarkers(options: MarkerInletOptions = {}): Observable<Marker> {
  // Some marker streams declare a rate. They are read too, if they are asked for by more than a shared name.
  const isSingledOut = options.type !== undefined || options.channel !== undefined;
  const accepts = ({ rate, format, channelCount }: StreamDescription): boolean =>
    rate === 0 || format === 'string' || isSingledOut || (options.name !== undefined && channelCount === 1);
  return defer(() => {
    checkTimingOptions(options);
    return followStream({ noun: 'marker stream', accepts }, options, (connection) => {
      const { channelCount } = connection.stream;
      const channel = chooseChannel(connection.stream, options);
      const timeline = new Timeline(connection.stream.name, options);
      return connection.events$.pipe(
        concatMap((event) => {
          if (event.kind === 'clock') timeline.update(event);
          if (event.kind !== 'samples') return [];
          return Array.from(timeline.toLocal(event.timestamps), (time, sample) => ({
            time,
            value: markerValue(event.values[sample * channelCount + channel]),
          }));
        }),
      );
    });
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
