import { BsmError } from '@bsm/core';
import { type Matrix, matrix } from './matrix';

/** The lower triangular L with L Lᵀ = A. Reads only A's lower triangle. */
export function cholesky(a: Matrix): Matrix {
  const size = a.rows;
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a.data[i * size + j];
      for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
      if (j < i) lower[i * size + j] = rest / lower[j * size + j];
      else if (rest > 0) lower[i * size + i] = Math.sqrt(rest);
      else
        throw new BsmError(
          'invalid-data',
          'A covariance is not positive definite; check that the signal is not flat.',
        );
    }
  }
  return matrix(size, size, lower);
}

/** A⁻¹ b, given A's Cholesky factor. */
export function choleskySolve({ rows: size, data: lower }: Matrix, b: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(b);
  for (let i = 0; i < size; i++) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= lower[i * size + k] * x[k];
    x[i] = rest / lower[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const value = (x[i] /= lower[i * size + i]);
    for (let k = 0; k < i; k++) x[k] -= lower[i * size + k] * value;
  }
  return x;
}
