import { type Random, matrix, multiplyTransposed, tabulate, trace } from '@bsm/numerics';
import {
  type ProjectedGroup,
  type ResponseDraw,
  type Statistics,
  drawResponse,
  logMarginal,
  logNormaliser,
} from './likelihood';
import { type CoefficientPrior, SpatialNoise, correlationDeterminant } from './spatial-noise';
import { GRID_SIZE, gridValue, nearestGridIndex } from './temporal';

/** The scale of each σ's half-Cauchy prior. */
const SIGMA_PRIOR_SCALE = 5;

/** One person's parameters, with the responses integrated out. */
export interface Point {
  /** Positions on the grid. */
  rho: number;
  eta: number;
  /**
   * log τ for each channel, then log ψ for each class. τ = σ √(1 - ρ²) |correlation|^(1 / 2E) stands in for σ because
   * it is all but independent of ρ and η in the posterior, so that each can be moved and integrated alone.
   */
  readonly logs: Float64Array;
}

export function copyPoint({ rho, eta, logs }: Point): Point {
  return { rho, eta, logs: logs.slice() };
}

/** The target epochs of a source, or of several merged. */
export interface Lender {
  readonly targets: ProjectedGroup;
  /** log(π / (1 - π)), less the log evidence of these epochs under parameters of their own. */
  readonly logWeight: number;
}

/** The positions of the sources with Z = 1, ascending. */
export type Matched = readonly number[];

export interface NoiseParameters {
  readonly scales: Float64Array;
  readonly rho: number;
  readonly eta: number;
}

/** The joint density of one person's epochs, parameters and matches. */
export class Posterior {
  readonly width: number;
  readonly length: number;
  /** One channel has no η. */
  readonly etaCount: number;
  private readonly noise: SpatialNoise;
  private readonly scales: Float64Array;
  private pooled: Statistics;
  private flipped: Statistics;

  /** `classes` holds the targets and, for the new user, the non-targets. */
  constructor(
    private readonly classes: readonly ProjectedGroup[],
    readonly lenders: readonly Lender[],
    prior: CoefficientPrior,
  ) {
    this.width = classes[0].group.sum.rows;
    this.length = classes[0].group.sum.columns;
    this.etaCount = this.width > 1 ? GRID_SIZE : 1;
    this.noise = new SpatialNoise(this.width, prior);
    this.scales = new Float64Array(this.width);
    this.pooled = classes[0].at(this.guess().rho).slice();
    this.flipped = this.pooled.slice();
  }

  /** Normalised so that summing and integrating over the point, with nothing matched, gives the person's evidence. */
  logDensity(point: Point, matched: Matched): number {
    const normaliser = this.setNoise(point);
    let total = this.logPrior(point);
    for (let index = 0; index < matched.length; index++) total += this.lenders[matched[index]].logWeight;
    for (let index = 0; index < this.classes.length; index++) {
      const { precisions } = this.classes[index].basis.at(point.rho);
      const psi = Math.exp(point.logs[this.width + index]);
      total += logMarginal(
        this.statistics(index, point.rho, matched),
        precisions,
        this.noise,
        psi,
        normaliser,
      );
    }
    return total;
  }

  /** Gives `decide` the log odds of each source's match in turn, under the decisions so far. Returns the new matches. */
  revisitMatches(
    point: Point,
    matched: Matched,
    decide: (source: number, logOdds: number) => boolean,
  ): number[] {
    const normaliser = this.setNoise(point);
    const { precisions } = this.classes[0].basis.at(point.rho);
    const psi = Math.exp(point.logs[this.width]);
    let current = logMarginal(this.pool(point.rho, matched), precisions, this.noise, psi, normaliser);
    const revised: number[] = [];
    for (let source = 0, next = 0; source < this.lenders.length; source++) {
      const wasMatched = next < matched.length && matched[next] === source;
      if (wasMatched) next++;
      const { pooled, flipped } = this;
      const { targets, logWeight } = this.lenders[source];
      const own = targets.at(point.rho);
      const sign = wasMatched ? -1 : 1;
      for (let i = 0; i < own.length; i++) flipped[i] = pooled[i] + sign * own[i];
      const other = logMarginal(flipped, precisions, this.noise, psi, normaliser);
      const isMatched = decide(source, sign * (other - current) + logWeight);
      if (isMatched) revised.push(source);
      if (isMatched === wasMatched) continue;
      this.pooled = flipped;
      this.flipped = pooled;
      current = other;
    }
    return revised;
  }

  /** One response for each class. */
  drawResponses(point: Point, matched: Matched, random: Random): ResponseDraw[] {
    const { width, noise } = this;
    const { scales, eta } = this.noiseAt(point);
    const covariance = tabulate(width, width, (i, j) => scales[i] * scales[j] * (i === j ? 1 : eta));
    const colouring = multiplyTransposed(covariance, matrix(width, width, noise.whitener));
    return this.classes.map(({ basis }, index) => {
      const psi = Math.exp(point.logs[width + index]);
      const statistics = this.statistics(index, point.rho, matched);
      return drawResponse(statistics, basis.at(point.rho), noise, { psi, colouring, random });
    });
  }

  noiseAt(point: Point): NoiseParameters {
    this.setNoise(point);
    return { scales: this.scales.slice(), rho: gridValue(point.rho), eta: this.etaAt(point) };
  }

  /** How many samples of one channel inform the noise parameters. */
  sampleCount(matched: Matched): number {
    let epochs = 0;
    for (const { group } of this.classes) epochs += group.count;
    for (const source of matched) epochs += this.lenders[source].targets.group.count;
    return epochs * this.length;
  }

  /** Rough estimates from the moments of the person's own targets, to start a search from. */
  guess(): Point {
    const { count, scatter, lagScatter } = this.classes[0].group;
    const rho = nearestGridIndex(trace(lagScatter) / (2 * trace(scatter)) || 0);
    const logs = new Float64Array(this.width + this.classes.length).fill(-1);
    for (let e = 0; e < this.width; e++) {
      const variance = scatter.data[e * this.width + e] / (count * this.length) || 1;
      logs[e] = 0.5 * Math.log(variance * (1 - gridValue(rho) ** 2));
    }
    return { rho, eta: 0, logs };
  }

  private etaAt(point: Point): number {
    return this.width > 1 ? gridValue(point.eta) : 0;
  }

  /** Returns the log normaliser of one epoch. */
  private setNoise(point: Point): number {
    const rho = gridValue(point.rho);
    const eta = this.etaAt(point);
    const shift =
      0.5 * (Math.log(1 - rho * rho) + Math.log(correlationDeterminant(this.width, eta)) / this.width);
    for (let e = 0; e < this.width; e++) this.scales[e] = Math.exp(point.logs[e] - shift);
    return logNormaliser(this.noise.set(this.scales, eta), this.length, rho);
  }

  /** As a density of the logarithms. The noise must have been set. */
  private logPrior({ logs }: Point): number {
    let density = 1 / (GRID_SIZE * this.etaCount);
    for (let e = 0; e < this.width; e++) {
      const ratio = this.scales[e] / SIGMA_PRIOR_SCALE;
      density *= (2 * ratio) / (Math.PI * (1 + ratio * ratio));
    }
    let total = Math.log(density);
    for (let i = this.width; i < logs.length; i++) total -= 0.5 * (logs[i] * logs[i] + Math.log(2 * Math.PI));
    return total;
  }

  private statistics(classIndex: number, rho: number, matched: Matched): Statistics {
    return classIndex === 0 && matched.length > 0
      ? this.pool(rho, matched)
      : this.classes[classIndex].at(rho);
  }

  private pool(rho: number, matched: Matched): Statistics {
    const { pooled } = this;
    pooled.set(this.classes[0].at(rho));
    for (let index = 0; index < matched.length; index++) {
      const lent = this.lenders[matched[index]].targets.at(rho);
      for (let i = 0; i < pooled.length; i++) pooled[i] += lent[i];
    }
    return pooled;
  }
}
