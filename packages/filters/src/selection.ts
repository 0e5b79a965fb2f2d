import type { SignalChunk, SignalInfo } from '@bsm/core';

/** A function that takes the channels at `indices` from each chunk of a stream, and calls them `names`. */
export function channelSelector(
  source: SignalInfo,
  indices: readonly number[],
  names: readonly string[] = indices.map((index) => source.channels[index]),
): (chunk: SignalChunk) => SignalChunk {
  const pick = (values: readonly string[]): string[] => indices.map((index) => values[index] ?? '');
  const info: SignalInfo = {
    rate: source.rate,
    channels: [...names],
    units: pick(source.units),
    ...(source.types && { types: pick(source.types) }),
  };
  const width = source.channels.length;
  if (indices.length === width && indices.every((index, position) => index === position)) {
    return ({ samples, timestamps }) => ({ info, samples, timestamps });
  }
  return ({ samples, timestamps }) => {
    const picked = new Float64Array(timestamps.length * indices.length);
    for (let row = 0, at = 0; row < samples.length; row += width) {
      for (let position = 0; position < indices.length; position++)
        picked[at++] = samples[row + indices[position]];
    }
    return { info, samples: picked, timestamps };
  };
}
