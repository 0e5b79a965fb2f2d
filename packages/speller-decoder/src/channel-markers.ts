import { channelIndices, type Marker, type SignalChunk, type SignalInfo } from '@bsm/core';
import { concatMap, defer, type OperatorFunction } from 'rxjs';

/**
 * Emits a marker at each change of a trigger or state channel, also back to 0. Channels start at 0, and a
 * sample that is not a number changes nothing. Take the markers before any filter, which would blur the steps.
 *
 * @example
 * const events$ = signal$.pipe(channelMarkers(['TRIG']), spellerEvents({ codeOrder: 'rows-first' }));
 */
export function channelMarkers(names: readonly string[]): OperatorFunction<SignalChunk, Marker> {
  return (signal$) =>
    defer(() => {
      const levels = new Float64Array(names.length);
      let knownInfo: SignalInfo | undefined;
      let indices: number[] = [];

      function changesIn({ info, samples, timestamps }: SignalChunk): Marker[] {
        if (info !== knownInfo) indices = channelIndices(info.channels, names);
        knownInfo = info;
        const markers: Marker[] = [];
        for (let sample = 0; sample < timestamps.length; sample++)
          for (let watched = 0; watched < names.length; watched++) {
            const value = samples[sample * info.channels.length + indices[watched]];
            if (value === levels[watched] || !Number.isFinite(value)) continue;
            levels[watched] = value;
            markers.push({ time: timestamps[sample], value, channel: names[watched] });
          }
        return markers;
      }

      return signal$.pipe(concatMap(changesIn));
    });
}
