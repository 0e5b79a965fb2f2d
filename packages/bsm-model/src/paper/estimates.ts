import { type Matrix, addScaled, dot, matrix, mean, multiply, tabulate, transpose } from '@bsm/numerics';
import type { Band } from '../findings';
import type { NoiseParameters } from './posterior';
import type { Draw } from './sampler';
import { SpatialNoise } from './spatial-noise';
import { applyPrecision } from './temporal';

/** An epoch's log-likelihood ratio is `weights · components + offset`. */
export interface LinearRule {
  /** [component][time], flat. */
  readonly weights: Float64Array;
  readonly offset: number;
}

/** The weights are Σ⁻¹ (B₁ - B₀) Q, and the offset is -½ tr Σ⁻¹ (B₁ Q B₁ᵀ - B₀ Q B₀ᵀ). */
export function linearRule(
  target: Matrix,
  nonTarget: Matrix,
  { scales, rho, eta }: NoiseParameters,
): LinearRule {
  const { rows: width, columns: length } = target;
  const whitener = matrix(width, width, new SpatialNoise(width, 'shaped').set(scales, eta).whitener);
  const difference = tabulate(
    width,
    length,
    (e, t) => target.data[e * length + t] - nonTarget.data[e * length + t],
  );
  const weights = multiply(transpose(whitener), multiply(whitener, applyPrecision(difference, rho))).data;
  return { weights, offset: -0.5 * (dot(weights, target.data) + dot(weights, nonTarget.data)) };
}

/** The rules of `count` evenly spaced draws, or of all if there are fewer. */
export function drawRules(draws: readonly Draw[], count: number): LinearRule[] {
  const length = Math.min(count, draws.length);
  return Array.from({ length }, (_, index) => {
    const { responses, noise } = draws[Math.floor((index * draws.length) / length)];
    return linearRule(responses[0].draw, responses[1].draw, noise);
  });
}

export function meanNoise(draws: readonly Draw[]): NoiseParameters {
  const noises = draws.map(({ noise }) => noise);
  return {
    scales: noises[0].scales.map((_, e) => mean(noises.map(({ scales }) => scales[e]))),
    rho: mean(noises.map(({ rho }) => rho)),
    eta: mean(noises.map(({ eta }) => eta)),
  };
}

/** `classIndex` is 0 for targets and 1 for non-targets. */
export function bandOf(draws: readonly Draw[], classIndex: number): Band {
  const responses = draws.map((draw) => draw.responses[classIndex]);
  const { rows, columns } = responses[0].mean;
  const band = { mean: matrix(rows, columns), lower: matrix(rows, columns), upper: matrix(rows, columns) };
  for (const response of responses) addScaled(band.mean.data, response.mean.data, 1 / responses.length);
  const tail = Math.max(1, Math.round(0.025 * (responses.length + 1)));
  const values = responses.map(({ draw }) => draw.data);
  for (let at = 0; at < rows * columns; at++) {
    band.lower.data[at] = outermost(values, at, tail, -1);
    band.upper.data[at] = outermost(values, at, tail, 1);
  }
  return band;
}

/** The `rank`th greatest value at one position, or with a `side` of -1 the least. Sorting all would take far longer. */
function outermost(draws: readonly Float64Array[], at: number, rank: number, side: 1 | -1): number {
  const leaders = new Float64Array(rank).fill(-Infinity);
  for (let index = 0; index < draws.length; index++) {
    const value = side * draws[index][at];
    if (value <= leaders[rank - 1]) continue;
    let place = rank - 1;
    for (; place > 0 && leaders[place - 1] < value; place--) leaders[place] = leaders[place - 1];
    leaders[place] = value;
  }
  return side * leaders[rank - 1];
}
