import { median } from '@bsm/numerics';

/** How many times a channel's usual RMS an epoch may reach before it counts as an artefact. */
export const TOLERATED_RATIO = 3;

/**
 * For each channel, the RMS above which an epoch loses weight. It goes by the louder class, so that a strong response
 * is no artefact. Each epoch is [channel][time], flat.
 */
export function amplitudeLimits(
  classes: readonly (readonly Float64Array[])[],
  width: number,
  length: number,
): Float64Array {
  return Float64Array.from({ length: width }, (_, channel) => {
    const usual = classes.map((epochs) => median(epochs.map((data) => rms(data, channel * length, length))));
    return TOLERATED_RATIO * Math.max(...usual);
  });
}

/**
 * 1, or (limit / RMS)² of the channel furthest over its limit, which bounds what an epoch can add to a covariance.
 * All channels share the weight: an artefact keeps its spatial pattern, so that xDAWN can learn to cancel it.
 * A flat channel has the limit 0 and no say.
 */
export function artefactWeight(data: Float64Array, limits: Float64Array): number {
  const length = data.length / limits.length;
  let weight = 1;
  for (let channel = 0; channel < limits.length; channel++) {
    if (limits[channel] > 0)
      weight = Math.min(weight, (limits[channel] / rms(data, channel * length, length)) ** 2);
  }
  return weight;
}

function rms(data: Float64Array, offset: number, length: number): number {
  let total = 0;
  for (let t = offset; t < offset + length; t++) total += data[t] * data[t];
  return Math.sqrt(total / length);
}
