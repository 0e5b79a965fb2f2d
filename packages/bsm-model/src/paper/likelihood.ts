import { type Matrix, type Random, matrix, multiplyTransposed } from '@bsm/numerics';
import type { Group } from './group';
import type { SpatialNoise } from './spatial-noise';
import { GRID_SIZE, type ResponseBasis, type TurnedBasis } from './temporal';

/**
 * A group at one value of ρ, flat so that pooling is one loop of additions: the count n, then Σᵢ Xᵢ Q Xᵢᵀ (E x E),
 * then the projections (s Q F U)ᵀ (L x E).
 */
export type Statistics = Float64Array;

/** A group's statistics for each value of ρ, computed when that is first visited. */
export class ProjectedGroup {
  private readonly byRho = new Array<Statistics | undefined>(GRID_SIZE).fill(undefined);

  constructor(
    readonly group: Group,
    readonly basis: ResponseBasis,
  ) {}

  at(rhoIndex: number): Statistics {
    return (this.byRho[rhoIndex] ??= statisticsOf(this.group, this.basis.at(rhoIndex)));
  }
}

function statisticsOf(group: Group, { rho, projector }: TurnedBasis): Statistics {
  const { count, sum, scatter, interiorScatter, lagScatter } = group;
  const statistics = new Float64Array(1 + scatter.data.length + projector.rows * sum.rows);
  statistics[0] = count;
  for (let i = 0; i < scatter.data.length; i++) {
    const weighted = scatter.data[i] + rho * rho * interiorScatter.data[i] - rho * lagScatter.data[i];
    statistics[1 + i] = weighted / (1 - rho * rho);
  }
  statistics.set(multiplyTransposed(projector, sum).data, 1 + scatter.data.length);
  return statistics;
}

/** The log of the normal density's constant for one epoch: -½ (ET log 2π + T log |Σ| + E (T - 1) log(1 - ρ²)). */
export function logNormaliser({ width, logDeterminant }: SpatialNoise, length: number, rho: number): number {
  const temporal = length * Math.log(2 * Math.PI) + (length - 1) * Math.log(1 - rho * rho);
  return -0.5 * (width * temporal + length * logDeterminant);
}

/**
 * The log density of a group with its response integrated out. In direction e, with v = ψ² times the prior variance
 * there, coefficient l has the posterior variance v / (1 + n v dₗ).
 */
export function logMarginal(
  statistics: Statistics,
  precisions: Float64Array,
  { width, whitener, priorVariances }: SpatialNoise,
  psi: number,
  normaliser: number,
): number {
  const count = statistics[0];
  let squares = 0;
  let determinant = 1;
  let logDeterminant = 0;
  for (let e = 0; e < width; e++) {
    const direction = e * width;
    let at = 1;
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < width; j++)
        squares += whitener[direction + i] * whitener[direction + j] * statistics[at++];
    }
    const variance = psi * psi * priorVariances[e];
    for (let l = 0; l < precisions.length; l++) {
      let projection = 0;
      for (let j = 0; j < width; j++) projection += whitener[direction + j] * statistics[at++];
      const gain = 1 + count * variance * precisions[l];
      squares -= (variance * projection * projection) / gain;
      determinant *= gain;
      // A logarithm costs as much as all the rest, so one is taken only to forestall overflow.
      if (determinant > 1e200) {
        logDeterminant += Math.log(determinant);
        determinant = 1;
      }
    }
  }
  return count * normaliser - 0.5 * (logDeterminant + Math.log(determinant) + squares);
}

/** Each is E x T. */
export interface ResponseDraw {
  /** The mean given the other parameters. */
  readonly mean: Matrix;
  readonly draw: Matrix;
}

/** Draws the response B given the other parameters. `colouring` is the inverse of the noise's whitener. */
export function drawResponse(
  statistics: Statistics,
  { precisions, curves }: TurnedBasis,
  { width, whitener, priorVariances }: SpatialNoise,
  { psi, colouring, random }: { psi: number; colouring: Matrix; random: Random },
): ResponseDraw {
  const { columns: length, data: shapes } = curves;
  // A fit draws thousands of these, and an allocation costs as much as the arithmetic, so both share one.
  const values = new Float64Array(2 * width * length);
  const drawOffset = width * length;
  const coefficients = new Float64Array(2 * width);
  for (let l = 0; l < precisions.length; l++) {
    const at = 1 + width * (width + l);
    for (let e = 0; e < width; e++) {
      let projection = 0;
      for (let j = 0; j < width; j++) projection += whitener[e * width + j] * statistics[at + j];
      const priorVariance = psi * psi * priorVariances[e];
      const variance = priorVariance / (1 + statistics[0] * priorVariance * precisions[l]);
      coefficients[e] = variance * projection;
      coefficients[width + e] = coefficients[e] + Math.sqrt(variance) * random.normal();
    }
    for (let i = 0; i < width; i++) {
      let mean = 0;
      let draw = 0;
      for (let e = 0; e < width; e++) {
        mean += colouring.data[i * width + e] * coefficients[e];
        draw += colouring.data[i * width + e] * coefficients[width + e];
      }
      for (let t = 0; t < length; t++) {
        const shape = shapes[l * length + t];
        values[i * length + t] += mean * shape;
        values[drawOffset + i * length + t] += draw * shape;
      }
    }
  }
  return {
    mean: matrix(width, length, values.subarray(0, drawOffset)),
    draw: matrix(width, length, values.subarray(drawOffset)),
  };
}
