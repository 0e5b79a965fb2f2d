import type { SignalChunk } from '@bsm/core';

/** A copy of one channel's samples. */
export function channelValues({ info, samples, timestamps }: SignalChunk, channel: number): Float64Array {
  const width = info.channels.length;
  const values = new Float64Array(timestamps.length);
  for (let sample = 0; sample < values.length; sample++) values[sample] = samples[sample * width + channel];
  return values;
}
