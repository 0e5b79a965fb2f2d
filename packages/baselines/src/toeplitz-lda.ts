import { BsmError, type Epoch, type Labelled } from '@bsm/core';
import { cholesky, choleskySolve, dot, type Matrix, matrix, tabulate, trace } from '@bsm/numerics';
import { calibrationOf, type Example, meanData, ofClass } from './examples';
import { type Feature, standardisedFeatures } from './features';
import { linearModel, type LinearModel } from './linear';

/** The covariance has the square of this many entries. */
const MAX_FEATURES = 4096;
/** Keeps the covariance invertible when channels depend on each other, as after an average reference. */
const LEAST_SHRINKAGE = 1e-4;

/**
 * Linear discriminant analysis with a shrunk covariance in which only the lag between two samples matters
 * (Sosulski and Tangermann, 2022).
 *
 * @example
 * const classify = linearClassifier(fitToeplitzLda(calibration));
 */
export function fitToeplitzLda(epochs: readonly Epoch<Labelled>[]): LinearModel {
  const { layout, examples } = calibrationOf(epochs);
  if (examples[0].data.length > MAX_FEATURES) {
    throw new BsmError(
      'limit-exceeded',
      `Toeplitz LDA takes at most ${MAX_FEATURES} values an epoch, not ${examples[0].data.length}; lower the rate, or pick fewer channels.`,
    );
  }
  const means = classMeans(examples);
  const features = standardisedFeatures(examples, ({ target }) => means[Number(target)]);
  // Held-out folds share this covariance: it has few parameters, and it is what takes the time.
  const factor = cholesky(blockToeplitz(shrunkCovariance(features), layout.length));

  return linearModel(layout, examples, (training) => {
    const [others, targets] = classMeans(training);
    const difference = targets.map((value, index) => (features[index].norm > 0 ? value - others[index] : 0));
    return choleskySolve(factor, difference);
  });
}

function classMeans(examples: readonly Example[]): Float64Array[] {
  return [false, true].map((target) => meanData(ofClass(examples, target)));
}

/** The correlations are shrunk towards zero and the variances kept, so no channel's gain matters. */
function shrunkCovariance(features: readonly Feature[]): Matrix {
  const size = features.length;
  const count = features[0].values.length;
  const correlations = matrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      correlations.data[i * size + j] = correlations.data[j * size + i] = dot(
        features[i].values,
        features[j].values,
      );
    }
  }
  const kept = 1 - ledoitWolfShrinkage(features, correlations);
  return tabulate(
    size,
    size,
    (i, j) =>
      ((i === j ? 1 : kept) * correlations.data[i * size + j] * features[i].norm * features[j].norm) / count,
  );
}

/** The sampling variance of the correlations R over their squared distance from the identity. */
function ledoitWolfShrinkage(features: readonly Feature[], correlations: Matrix): number {
  const squaredLengths = new Float64Array(features[0].values.length);
  for (const { values } of features) {
    for (let example = 0; example < values.length; example++) squaredLengths[example] += values[example] ** 2;
  }
  const squaredNorm = dot(correlations.data, correlations.data);
  const noise = dot(squaredLengths, squaredLengths) - squaredNorm / squaredLengths.length;
  const distance = squaredNorm - trace(correlations);
  return noise < distance ? Math.max(noise / distance, LEAST_SHRINKAGE) : 1;
}

/**
 * Replaces each entry by the sum over its pair of channels and its lag, divided by the epoch's length. Dividing
 * by the number of terms would not stay positive definite. A flat channel gets unit variance.
 */
function blockToeplitz({ rows: size, data }: Matrix, length: number): Matrix {
  const result = matrix(size, size);
  const byLag = new Float64Array(2 * length - 1);
  for (let top = 0; top < size; top += length) {
    for (let left = 0; left < size; left += length) {
      const corner = top * size + left;
      byLag.fill(0);
      for (let i = 0; i < length; i++) {
        for (let j = 0; j < length; j++) byLag[i - j + length - 1] += data[corner + i * size + j] / length;
      }
      if (top === left) byLag[length - 1] ||= 1;
      for (let i = 0; i < length; i++) {
        for (let j = 0; j < length; j++) result.data[corner + i * size + j] = byLag[i - j + length - 1];
      }
    }
  }
  return result;
}
