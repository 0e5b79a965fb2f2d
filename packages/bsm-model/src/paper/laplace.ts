import { type Matrix, type Random, logSumExp, matrix, symmetricEigen } from '@bsm/numerics';
import { DIFFERENCE_STEP, type Peak } from './peak';
import { type Point, type Posterior, copyPoint } from './posterior';
import { GRID_SIZE } from './temporal';

/** Grid values this far below the peak's log density carry no weight. */
const NEGLIGIBLE_DROP = 12;

/** Keeps the approximation proper where the data say nothing; ψ's prior alone has a curvature of 1. */
const LEAST_CURVATURE = 0.25;

/**
 * The posterior around a peak, as independent parts: Laplace's normal for the logarithms, and a table each for ρ and η.
 * Those two are summed and not integrated, because their posterior may be narrower than the grid or lie at its end.
 */
export class Laplace {
  /** The log of the density summed and integrated over the parameters. */
  readonly logEvidence: number;
  private readonly centre: Float64Array;
  /** The normal's principal axes, one in each row, and its standard deviation along each. */
  private readonly axes: Float64Array;
  private readonly spreads: Float64Array;
  private readonly logVolume: number;
  private readonly logRho: Float64Array;
  private readonly logEta: Float64Array;

  constructor(posterior: Posterior, peak: Peak) {
    const { values, vectors } = symmetricEigen(curvatureAt(posterior, peak));
    this.centre = peak.point.logs;
    this.axes = vectors.data;
    this.spreads = values.map((value) => 1 / Math.sqrt(Math.max(value, LEAST_CURVATURE)));
    this.logVolume = this.spreads.reduce(
      (total, spread) => total + Math.log(Math.sqrt(2 * Math.PI) * spread),
      0,
    );
    const rhoDrops = dropsAlong(posterior, peak, 'rho', GRID_SIZE);
    const etaDrops = dropsAlong(posterior, peak, 'eta', posterior.etaCount);
    const rhoTotal = logSumExp(rhoDrops);
    const etaTotal = logSumExp(etaDrops);
    this.logRho = rhoDrops.map((drop) => drop - rhoTotal);
    this.logEta = etaDrops.map((drop) => drop - etaTotal);
    this.logEvidence = peak.logDensity + this.logVolume + rhoTotal + etaTotal;
  }

  /** Overwrites `point` with a draw. */
  draw(point: Point, random: Random): void {
    const size = this.centre.length;
    point.rho = drawIndex(this.logRho, random);
    point.eta = drawIndex(this.logEta, random);
    point.logs.set(this.centre);
    for (let axis = 0; axis < size; axis++) {
      const distance = this.spreads[axis] * random.normal();
      for (let i = 0; i < size; i++) point.logs[i] += distance * this.axes[axis * size + i];
    }
  }

  /** The log density of `draw`. */
  logDensity({ rho, eta, logs }: Point): number {
    const size = logs.length;
    let total = this.logRho[rho] + this.logEta[eta] - this.logVolume;
    for (let axis = 0; axis < size; axis++) {
      let distance = 0;
      for (let i = 0; i < size; i++) distance += this.axes[axis * size + i] * (logs[i] - this.centre[i]);
      total -= 0.5 * (distance / this.spreads[axis]) ** 2;
    }
    return total;
  }
}

/** An index drawn with the given normalised log probabilities. */
export function drawIndex(logProbabilities: Float64Array, random: Random): number {
  let rest = random.uniform();
  let last = 0;
  for (let index = 0; index < logProbabilities.length && rest > 0; index++) {
    if (logProbabilities[index] === -Infinity) continue;
    rest -= Math.exp(logProbabilities[index]);
    last = index;
  }
  return last;
}

/** Minus the Hessian in the logarithms. */
function curvatureAt(posterior: Posterior, peak: Peak): Matrix {
  const size = peak.point.logs.length;
  const point = copyPoint(peak.point);
  const heightAt = (i: number, first: number, j: number, second: number): number => {
    point.logs.set(peak.point.logs);
    point.logs[i] += first * DIFFERENCE_STEP;
    point.logs[j] += second * DIFFERENCE_STEP;
    return posterior.logDensity(point, peak.matched);
  };
  const curvature = matrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const twist =
        heightAt(i, 1, j, -1) + heightAt(i, -1, j, 1) - heightAt(i, 1, j, 1) - heightAt(i, -1, j, -1);
      curvature.data[i * size + j] = curvature.data[j * size + i] = twist / (2 * DIFFERENCE_STEP) ** 2;
    }
  }
  return curvature;
}

/** The log density at each grid value, relative to the peak. */
function dropsAlong(posterior: Posterior, peak: Peak, axis: 'rho' | 'eta', size: number): Float64Array {
  const drops = new Float64Array(size).fill(-Infinity);
  const point = copyPoint(peak.point);
  drops[point[axis]] = 0;
  for (const step of [1, -1]) {
    for (point[axis] = peak.point[axis] + step; point[axis] >= 0 && point[axis] < size; point[axis] += step) {
      const drop = posterior.logDensity(point, peak.matched) - peak.logDensity;
      if (!(drop > -NEGLIGIBLE_DROP)) break;
      drops[point[axis]] = drop;
    }
  }
  return drops;
}
