export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The sample variance, divided by n - 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return total / (values.length - 1);
}

/** Interpolates linearly between order statistics. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The position of the first greatest value. */
export function argMax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** target += factor * values, in place. */
export function addScaled(target: Float64Array, values: ArrayLike<number>, factor = 1): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

/** log Σ exp(value), without overflow. */
export function logSumExp(values: ArrayLike<number>): number {
  const peak = values[argMax(values)];
  if (!Number.isFinite(peak)) return peak;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - peak);
  return peak + Math.log(total);
}

/** Probabilities from unnormalised log weights. */
export function softmax(logWeights: ArrayLike<number>): Float64Array {
  const logTotal = logSumExp(logWeights);
  const probabilities = new Float64Array(logWeights.length);
  for (let i = 0; i < probabilities.length; i++) probabilities[i] = Math.exp(logWeights[i] - logTotal);
  return probabilities;
}

/** A probability from its log odds. */
export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}
