import { addScaled, argMax, cholesky, choleskySolve, dot, tabulate } from '@bsm/numerics';
// @ts-expect-error jstat has no types; `Statistics` describes the part that is used.
import jStat from 'jstat';

interface Statistics {
  /** The regularised incomplete beta function. */
  ibeta(x: number, a: number, b: number): number;
}

export interface StepwiseRule {
  readonly enter: number;
  readonly remove: number;
  readonly maxFeatures: number;
}

/** A feature with less than this share of its variance left is a combination of those already chosen. */
const COLLINEAR = 1e-8;

interface Chosen {
  readonly feature: number;
  /** With every feature. */
  readonly correlations: Float64Array;
}

/** Costs and gains are shares of the response's sum of squares. */
interface Fit {
  readonly coefficients: Float64Array;
  readonly unexplained: number;
  /** Of removing each chosen feature. */
  readonly costs: Float64Array;
  /** Of adding each feature. */
  readonly gains: Float64Array;
}

/**
 * Stepwise least squares with partial F tests. The features and the response are centred and of unit length.
 * Returns a coefficient for every feature, 0 for those left out. The best one enters even if none is significant.
 */
export function stepwiseRegression(
  features: readonly Float64Array[],
  response: Float64Array,
  { enter, remove, maxFeatures }: StepwiseRule,
): Float64Array {
  const correlate = (values: Float64Array): Float64Array =>
    Float64Array.from(features, (other) => dot(values, other));
  const withResponse = correlate(response);
  const chosen: Chosen[] = [];
  let fit = leastSquares(chosen, withResponse);

  // With `enter` below `remove` the search cannot cycle, except by rounding.
  for (let step = 0; step < 10 * maxFeatures; step++) {
    const freedom = response.length - 1 - chosen.length;
    const best = argMax(fit.gains);
    const gain = fit.gains[best];
    const worst = argMax(fit.costs.map((cost) => -cost));
    const hasRoom = chosen.length < maxFeatures && freedom > 1 && fit.unexplained > COLLINEAR;
    if (chosen.length > 1 && pValue(fit.costs[worst], fit.unexplained, freedom) > remove) {
      chosen.splice(worst, 1);
    } else if (
      gain > 0 &&
      (step === 0 || (hasRoom && pValue(gain, fit.unexplained - gain, freedom - 1) < enter))
    ) {
      chosen.push({ feature: best, correlations: correlate(features[best]) });
    } else break;
    fit = leastSquares(chosen, withResponse);
  }

  const coefficients = new Float64Array(features.length);
  chosen.forEach(({ feature }, index) => (coefficients[feature] = fit.coefficients[index]));
  return coefficients;
}

/** Of F = explained / (unexplained / freedom), with 1 and `freedom` degrees of freedom. */
function pValue(explained: number, unexplained: number, freedom: number): number {
  return unexplained > 0
    ? (jStat as Statistics).ibeta(unexplained / (unexplained + explained), freedom / 2, 0.5)
    : 0;
}

function leastSquares(chosen: readonly Chosen[], withResponse: Float64Array): Fit {
  const size = chosen.length;
  const factor = cholesky(tabulate(size, size, (i, j) => chosen[i].correlations[chosen[j].feature]));
  const explained = chosen.map(({ feature }) => withResponse[feature]);
  const coefficients = choleskySolve(factor, explained);
  const costs = coefficients.map((coefficient, index) => {
    const unit = new Float64Array(size).fill(1, index, index + 1);
    return coefficient ** 2 / choleskySolve(factor, unit)[index];
  });

  // What is left of each feature, and of its covariance with the response, once the chosen ones are regressed out.
  const variances = new Float64Array(withResponse.length).fill(1);
  const covariances = withResponse.slice();
  const projections: Float64Array[] = [];
  chosen.forEach(({ correlations }, i) => {
    addScaled(covariances, correlations, -coefficients[i]);
    const projection = correlations.slice();
    projections.forEach((earlier, j) => addScaled(projection, earlier, -factor.data[i * size + j]));
    for (let feature = 0; feature < projection.length; feature++) {
      variances[feature] -= (projection[feature] /= factor.data[i * size + i]) ** 2;
    }
    projections.push(projection);
  });
  const gains = variances.map((variance, feature) =>
    variance > COLLINEAR ? covariances[feature] ** 2 / variance : 0,
  );
  return { coefficients, unexplained: 1 - dot(coefficients, explained), costs, gains };
}
