import { channelIndices, type Epoch, type EpochInfo } from '@bsm/core';

/** A function that keeps the named channels of an epoch, in the order and spelling given. */
export function channelSelector(channels: readonly string[]): <Event>(epoch: Epoch<Event>) => Epoch<Event> {
  let plan: Plan | undefined;
  return (epoch) => {
    if (plan?.from !== epoch.info) plan = planFor(epoch.info, channels);
    const { to: info, indices } = plan;
    if (info === epoch.info) return epoch;
    const { length } = info;
    const data = new Float64Array(indices.length * length);
    indices.forEach((from, to) =>
      data.set(epoch.data.subarray(from * length, (from + 1) * length), to * length),
    );
    return { ...epoch, info, data };
  };
}

interface Plan {
  readonly from: EpochInfo;
  readonly to: EpochInfo;
  readonly indices: readonly number[];
}

function planFor(from: EpochInfo, channels: readonly string[]): Plan {
  const indices = channelIndices(from.channels, channels);
  const { rate, length, start } = from;
  const unchanged =
    channels.length === from.channels.length &&
    channels.every((name, index) => name === from.channels[index]);
  const to = unchanged
    ? from
    : { rate, length, start, channels, units: indices.map((index) => from.units[index]) };
  return { from, to, indices };
}
