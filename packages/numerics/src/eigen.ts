import { BsmError } from '@bsm/core';
import { EigenvalueDecomposition, Matrix as DenseMatrix } from 'ml-matrix';
import { type Matrix, multiply, tabulate, transpose } from './matrix';

export interface Eigensystem {
  /** Greatest first. */
  readonly values: Float64Array;
  /** One unit eigenvector in each row. */
  readonly vectors: Matrix;
}

/** The eigensystem of (A + Aᵀ) / 2, so rounding errors in A's symmetry do no harm. */
export function symmetricEigen(a: Matrix): Eigensystem {
  // The iteration would never end on NaN.
  if (!a.data.every(Number.isFinite)) {
    throw new BsmError('invalid-data', 'A matrix holds NaN or infinite values; remove them from the data.');
  }
  const size = a.rows;
  const symmetric = tabulate(size, size, (i, j) => (a.data[i * size + j] + a.data[j * size + i]) / 2);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    DenseMatrix.from1DArray(size, size, symmetric.data),
    { assumeSymmetric: true },
  );
  return {
    values: Float64Array.from(realEigenvalues).reverse(),
    vectors: tabulate(size, size, (i, j) => eigenvectorMatrix.get(j, size - 1 - i)),
  };
}

/** Applies `map` to the eigenvalues of a symmetric matrix: `Math.sqrt` gives its root, `Math.log` its logarithm. */
export function mapEigenvalues(a: Matrix, map: (value: number) => number): Matrix {
  const { values, vectors } = symmetricEigen(a);
  const mapped = values.map((value) => map(value));
  const scaled = tabulate(a.rows, a.rows, (i, j) => mapped[i] * vectors.data[i * a.rows + j]);
  return multiply(transpose(vectors), scaled);
}

/** A^(-½) of a positive definite matrix. */
export function inverseRoot(a: Matrix): Matrix {
  return mapEigenvalues(a, (value) => 1 / Math.sqrt(value));
}
