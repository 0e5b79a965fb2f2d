import { cholesky, choleskySolve, mean, tabulate } from '@bsm/numerics';
import type { Position } from './electrodes';

/** Keeps the kernel matrix positive definite when two channels share a position. */
const NUGGET = 1e-3;
const LEAST_REACH = 0.35;

/**
 * A smooth surface through the electrodes' values: the mean of a Gaussian process with a Matérn 3/2 kernel. It
 * fades to zero away from the electrodes, so that a sparse cap claims nothing about the rest of the head.
 */
export function scalpField(
  positions: readonly Position[],
  values: readonly number[],
): (x: number, y: number) => number {
  const nearest = positions.map((position, index) =>
    Math.min(...positions.filter((_, other) => other !== index).map((other) => distance(position, other))),
  );
  const reach = Math.max(mean(nearest), LEAST_REACH);
  const kernel = (a: Position, b: Position): number => {
    const scaled = (Math.sqrt(3) * distance(a, b)) / reach;
    return (1 + scaled) * Math.exp(-scaled);
  };
  const size = positions.length;
  const covariance = tabulate(
    size,
    size,
    (i, j) => kernel(positions[i], positions[j]) + (i === j ? NUGGET : 0),
  );
  const weights = choleskySolve(cholesky(covariance), values);
  return (x, y) =>
    positions.reduce((sum, position, index) => sum + weights[index] * kernel(position, [x, y]), 0);
}

function distance(a: Position, b: Position): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
