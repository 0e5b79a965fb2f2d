import { type Matrix, multiply, multiplyTransposed, sum, symmetricEigen, tabulate } from '@bsm/numerics';

/** ρ and η each take this many evenly spaced values between 0 and 1. */
export const GRID_SIZE = 100;

/** The share of the kernel's trace that the basis keeps. */
const KEPT_TRACE = 0.95;

export function gridValue(index: number): number {
  return (index + 0.5) / GRID_SIZE;
}

export function nearestGridIndex(value: number): number {
  return Math.max(0, Math.min(GRID_SIZE - 1, Math.floor(value * GRID_SIZE)));
}

/**
 * Fᵀ, L x time: the leading eigenvectors of exp(-(|t - t'| / lengthScale)^gamma), each times the root of its
 * eigenvalue. Time is measured in epoch lengths.
 */
export function kernelBasis(length: number, lengthScale: number, gamma: number): Matrix {
  const { values, vectors } = symmetricEigen(
    tabulate(length, length, (i, j) => Math.exp(-((Math.abs(i - j) / length / lengthScale) ** gamma))),
  );
  let count = 1;
  while (sum(values.subarray(0, count)) <= KEPT_TRACE * length) count++;
  return tabulate(count, length, (l, t) => Math.sqrt(values[l]) * vectors.data[l * length + t]);
}

/** A Q, where Q is the tridiagonal inverse of the AR(1) correlation matrix. */
export function applyPrecision({ rows, columns, data }: Matrix, rho: number): Matrix {
  return tabulate(rows, columns, (i, t) => {
    const at = i * columns + t;
    const isFirst = t === 0;
    const isLast = t === columns - 1;
    const neighbours = (isFirst ? 0 : data[at - 1]) + (isLast ? 0 : data[at + 1]);
    return ((isFirst || isLast ? 1 : 1 + rho * rho) * data[at] - rho * neighbours) / (1 - rho * rho);
  });
}

/** The basis turned by U, where FᵀQF = U D Uᵀ. The coefficients' prior is unchanged and their posterior is diagonal. */
export interface TurnedBasis {
  readonly rho: number;
  /** D */
  readonly precisions: Float64Array;
  /** (F U)ᵀ */
  readonly curves: Matrix;
  /** (Q F U)ᵀ */
  readonly projector: Matrix;
}

/** One kernel's basis, turned for each value of ρ when that is first visited. */
export class ResponseBasis {
  private readonly turned = new Array<TurnedBasis | undefined>(GRID_SIZE).fill(undefined);
  private readonly basis: Matrix;

  constructor(length: number, lengthScale: number, gamma: number) {
    this.basis = kernelBasis(length, lengthScale, gamma);
  }

  at(rhoIndex: number): TurnedBasis {
    return (this.turned[rhoIndex] ??= this.turn(gridValue(rhoIndex)));
  }

  private turn(rho: number): TurnedBasis {
    const weighted = applyPrecision(this.basis, rho);
    const { values, vectors } = symmetricEigen(multiplyTransposed(weighted, this.basis));
    return {
      rho,
      precisions: values,
      curves: multiply(vectors, this.basis),
      projector: multiply(vectors, weighted),
    };
  }
}
