import { median } from '@bsm/numerics';

/** How many times a channel's usual RMS an epoch may reach before it counts as an artefact. */
const TOLERATED_RATIO = 3;

/** For each channel, the RMS above which an epoch is damped. Each epoch is [channel][time], flat. */
export function amplitudeLimits(
  epochs: readonly Float64Array[],
  width: number,
  length: number,
): Float64Array {
  return Float64Array.from(
    { length: width },
    (_, channel) => TOLERATED_RATIO * median(epochs.map((data) => rms(data, channel * length, length))),
  );
}

/**
 * Multiplies each channel whose RMS exceeds its limit by (limit / RMS)², so that the wilder an artefact is, the less
 * it counts. Channels are treated one by one, so choosing channels before or after gives the same.
 */
export function damp(data: Float64Array, limits: Float64Array): Float64Array {
  const length = data.length / limits.length;
  let damped = data;
  limits.forEach((limit, channel) => {
    const level = rms(data, channel * length, length);
    if (level <= limit) return;
    if (damped === data) damped = data.slice();
    const factor = (limit / level) ** 2;
    for (let t = 0; t < length; t++) damped[channel * length + t] *= factor;
  });
  return damped;
}

function rms(data: Float64Array, offset: number, length: number): number {
  let total = 0;
  for (let t = offset; t < offset + length; t++) total += data[t] * data[t];
  return Math.sqrt(total / length);
}
