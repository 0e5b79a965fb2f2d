import type { Hertz, Seconds } from '@bsm/core';
import {
  type Matrix,
  congruence,
  matrix,
  mean,
  multiply,
  shrink,
  symmetricEigen,
  tabulate,
  transpose,
} from '@bsm/numerics';
import { columnScatter, combine, delayMatrix, rowScatter } from './arrays';

/** A covariance of responses that is separable into space and time, in its eigenbasis. */
export interface Shape {
  /** One unit vector over the components in each row. */
  readonly spatial: Matrix;
  /** One unit curve in each row. */
  readonly temporal: Matrix;
  /** Spatial vectors x curves, with a mean of 1. */
  readonly variances: Matrix;
}

/** How far people's latencies differ. The shape is smeared by this much each way. */
const LATENCY_SPREAD: Seconds = 0.04;

/** The shape of some whitened responses, each components x time. The fewer they are, the flatter it is made. */
export function shapeOf(responses: readonly Matrix[], weights: readonly number[], rate: Hertz): Shape {
  const scatter = (of: (response: Matrix) => Matrix): Matrix => {
    const [{ rows, columns }] = responses.slice(0, 1).map(of);
    return responses.reduce(
      (total, response, index) => combine([1, total], [weights[index], of(response)]),
      // Keeps responses of zero from leaving no shape at all.
      tabulate(rows, columns, (i, j) => (i === j ? Number.EPSILON : 0)),
    );
  };
  const overTime = scatter(columnScatter);
  const smeared = combine(
    ...[-1, 0, 1].map(
      (side) => [1, congruence(delayMatrix(overTime.rows, side * LATENCY_SPREAD * rate), overTime)] as const,
    ),
  );
  const doubt = 2 / (2 + weights.reduce((total, weight) => total + weight));
  return separableShape(shrink(scatter(rowScatter), doubt), shrink(smeared, doubt / 2));
}

export function separableShape(overSpace: Matrix, overTime: Matrix): Shape {
  const [space, time] = [symmetricEigen(overSpace), symmetricEigen(overTime)];
  const level = mean(space.values) * mean(time.values);
  return {
    spatial: space.vectors,
    temporal: time.vectors,
    variances: tabulate(overSpace.rows, overTime.rows, (i, j) => (space.values[i] * time.values[j]) / level),
  };
}

/** The coordinates of a response in the shape's basis. */
export function toBasis({ spatial, temporal }: Shape, response: Matrix): Matrix {
  return multiply(multiply(spatial, response), transpose(temporal));
}

export function fromBasis({ spatial, temporal, variances }: Shape, coordinates: Float64Array): Matrix {
  return multiply(
    multiply(transpose(spatial), matrix(variances.rows, variances.columns, coordinates)),
    temporal,
  );
}
