import {
  addScaled,
  congruence,
  dot,
  inverseRoot,
  mapEigenvalues,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  tabulate,
  transpose,
} from '@bsm/numerics';
import { SmallEigen } from './small-eigen';

// The affine-invariant geometry of positive definite matrices.

/** Of the gradient, which bounds the distance to the true mean. */
const TOLERANCE = 1e-4;
const MAX_ITERATIONS = 50;

/** A^½ (A^-½ B A^-½)^share A^½: the point that lies `share` of the way from A to B. */
export function geodesic(a: Matrix, b: Matrix, share: number): Matrix {
  const relative = congruence(inverseRoot(a), b);
  return congruence(
    mapEigenvalues(a, Math.sqrt),
    mapEigenvalues(relative, (value) => value ** share),
  );
}

/** A function giving Σ log² λ over the eigenvalues λ of centre⁻¹ C, the squared distance of C from the centre. */
export function squaredDistanceFrom(centre: Matrix): (covariance: Matrix) => number {
  const frame = new Frame(inverseRoot(centre));
  return (covariance) => {
    const logs = frame.logEigenvalues(covariance, false);
    return dot(logs, logs);
  };
}

/**
 * The matrix with the least sum of squared distances to the given ones. Gradient descent moves a whitener W,
 * which carries the previous gradient along unchanged, so Barzilai and Borwein's step size applies as it is.
 */
export function riemannianMean(covariances: readonly Matrix[]): Matrix {
  const size = covariances[0].rows;
  const arithmetic = matrix(size, size);
  for (const { data } of covariances) addScaled(arithmetic.data, data, 1 / covariances.length);

  let whitener = inverseRoot(arithmetic);
  let previous: Float64Array | undefined;
  let step = 1;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const gradient = new Frame(whitener).meanLogarithm(covariances);
    if (previous) {
      const squaredNorm = dot(previous, previous);
      // The curvature is at least 1, so no step need be longer.
      step /= Math.max(step, 1 - dot(previous, gradient.data) / squaredNorm);
    }
    whitener = multiply(
      mapEigenvalues(gradient, (value) => Math.exp((-step * value) / 2)),
      whitener,
    );
    if (dot(gradient.data, gradient.data) < TOLERANCE ** 2) break;
    previous = gradient.data;
  }
  const transposed = transpose(whitener);
  return mapEigenvalues(multiplyTransposed(transposed, transposed), (value) => 1 / value);
}

/** Looks at covariances C through a whitener W, as W C Wᵀ. */
class Frame {
  private readonly size: number;
  private readonly eigen: SmallEigen;
  private readonly whitened: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly whitener: Matrix) {
    this.size = whitener.rows;
    this.eigen = new SmallEigen(this.size);
    this.whitened = new Float64Array(this.size ** 2);
    this.product = new Float64Array(this.size);
  }

  /** Valid until the next call. */
  logEigenvalues({ data: covariance }: Matrix, withVectors: boolean): Float64Array {
    const { size, whitened, product, eigen } = this;
    const weights = this.whitener.data;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        let total = 0;
        for (let k = 0; k < size; k++) total += weights[i * size + k] * covariance[j * size + k];
        product[j] = total;
      }
      for (let j = 0; j <= i; j++) {
        let total = 0;
        for (let k = 0; k < size; k++) total += product[k] * weights[j * size + k];
        whitened[i * size + j] = total;
      }
    }
    eigen.solve(whitened, withVectors);
    // Beside a huge artefact, rounding can push the least eigenvalues below zero.
    for (let i = 0; i < size; i++) eigen.values[i] = Math.log(Math.max(eigen.values[i], 1e-12));
    return eigen.values;
  }

  /** The mean of log(W C Wᵀ), which is zero when W whitens the Riemannian mean. */
  meanLogarithm(covariances: readonly Matrix[]): Matrix {
    const { size } = this;
    const { vectors } = this.eigen;
    const lower = new Float64Array(size * size);
    for (const covariance of covariances) {
      const logs = this.logEigenvalues(covariance, true);
      for (let k = 0; k < size; k++) {
        for (let i = 0; i < size; i++) {
          const factor = logs[k] * vectors[k * size + i];
          for (let j = 0; j <= i; j++) lower[i * size + j] += factor * vectors[k * size + j];
        }
      }
    }
    return tabulate(size, size, (i, j) => lower[Math.max(i, j) * size + Math.min(i, j)] / covariances.length);
  }
}
