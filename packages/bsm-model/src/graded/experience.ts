import { type Matrix, addScaled, matrix, sum } from '@bsm/numerics';
import type { AlignedEpoch } from './alignment';
import { combine } from './arrays';
import { FATIGUE_LOSS } from './fatigue';
import { Noise, type Scatter, scatterOf } from './noise';

/** Weighted sums over aligned epochs that need no labels. */
export interface Background extends Scatter {
  readonly count: number;
  readonly weight: number;
  /** Components x time. */
  readonly total: Matrix;
}

/**
 * Weighted sums that regress the epochs on y, which is 1 for a target, and on y times the fatigue f. All but
 * `targets` are taken about the means of their batch, so that a drift between batches is no response.
 */
export interface Regression {
  /** Σ y */
  readonly targets: number;
  /** Σ y x */
  readonly targetProduct: Matrix;
  /** Σ y f x */
  readonly fatigueProduct: Matrix;
  /** Σ y² */
  readonly targetSquares: number;
  /** Σ y² f */
  readonly crossProduct: number;
  /** Σ y² f² */
  readonly fatigueSquares: number;
}

/** All that a model keeps of the epochs it has learned from. */
export interface Experience extends Background, Regression {
  /** How many of the epochs the model labelled itself. */
  readonly selfTaught: number;
}

/** The expectations of y, y f and y f² for one flash. */
export interface SoftLabel {
  readonly target: number;
  readonly fatigue: number;
  readonly squaredFatigue: number;
}

/** Epochs that were recorded together. */
export class Batch {
  private readonly background: Background;
  private readonly mean: Matrix;

  constructor(readonly epochs: readonly AlignedEpoch[]) {
    const weight = sum(epochs.map((epoch) => epoch.weight));
    const total = this.weightedSum(() => 1);
    this.mean = combine([1 / weight, total]);
    const residuals = epochs.map(({ values, weight }) =>
      combine([Math.sqrt(weight), values], [-Math.sqrt(weight), this.mean]),
    );
    this.background = { count: epochs.length, weight, total, ...scatterOf(residuals) };
  }

  labelled(labels: readonly SoftLabel[], origin: 'cued' | 'self-taught'): Experience {
    const { count, weight } = this.background;
    const [targets, fatigue, squaredFatigue] = (['target', 'fatigue', 'squaredFatigue'] as const).map(
      (name) => sum(labels.map((label, index) => label[name] * this.epochs[index].weight)),
    );
    return {
      ...this.background,
      selfTaught: origin === 'cued' ? 0 : count,
      targets,
      targetProduct: this.weightedSum((index) => labels[index].target - targets / weight),
      fatigueProduct: this.weightedSum((index) => labels[index].fatigue - fatigue / weight),
      targetSquares: targets - targets ** 2 / weight,
      crossProduct: fatigue - (targets * fatigue) / weight,
      fatigueSquares: squaredFatigue - fatigue ** 2 / weight,
    };
  }

  private weightedSum(factorOf: (index: number) => number): Matrix {
    const total = matrix(this.epochs[0].values.rows, this.epochs[0].values.columns);
    this.epochs.forEach(({ values, weight }, index) =>
      addScaled(total.data, values.data, weight * factorOf(index)),
    );
    return total;
  }
}

/** Σ factor · experience, over one or more. */
export function addExperience(...terms: readonly (readonly [factor: number, Experience])[]): Experience {
  type Names<Value> = {
    [Name in keyof Experience]: Experience[Name] extends Value ? Name : never;
  }[keyof Experience];
  const numbers = (name: Names<number>): number => sum(terms.map(([factor, part]) => factor * part[name]));
  const matrices = (name: Names<Matrix>): Matrix =>
    combine(...terms.map(([factor, part]) => [factor, part[name]] as const));
  return {
    count: numbers('count'),
    selfTaught: numbers('selfTaught'),
    weight: numbers('weight'),
    total: matrices('total'),
    lags: matrices('lags'),
    temporal: matrices('temporal'),
    targets: numbers('targets'),
    targetProduct: matrices('targetProduct'),
    fatigueProduct: matrices('fatigueProduct'),
    targetSquares: numbers('targetSquares'),
    crossProduct: numbers('crossProduct'),
    fatigueSquares: numbers('fatigueSquares'),
  };
}

/** A least-squares estimate, components x time. Its error has the noise's covariance, divided by `precision`. */
export interface Estimate {
  readonly values: Matrix;
  readonly precision: number;
}

/** A target's response is `response + (f - usualFatigue) (change - FATIGUE_LOSS response)`. */
export interface Estimates {
  readonly response: Estimate;
  readonly change: Estimate;
}

/** Below this, sums of squares are rounding errors. */
const LEAST_PRECISION = 1e-9;

/** The fatigue at which the two regressors are uncorrelated: about that of the average target. */
export function usualFatigue({ crossProduct, targetSquares }: Regression): number {
  return targetSquares > LEAST_PRECISION ? crossProduct / targetSquares : 0;
}

export function leastSquares(sums: Regression): Estimates {
  const usual = usualFatigue(sums);
  const product = combine([1, sums.fatigueProduct], [-usual, sums.targetProduct]);
  const squares = sums.fatigueSquares - usual * sums.crossProduct;
  const response = estimateOf(
    combine([1, sums.targetProduct], [-FATIGUE_LOSS, product]),
    sums.targetSquares + FATIGUE_LOSS ** 2 * squares,
  );
  return {
    response,
    change: estimateOf(combine([1, product], [FATIGUE_LOSS * squares, response.values]), squares),
  };
}

function estimateOf(product: Matrix, squares: number): Estimate {
  const precision = squares > LEAST_PRECISION ? squares : 0;
  return { values: combine([precision > 0 ? 1 / precision : 0, product]), precision };
}

/** The covariance of what the fitted response leaves unexplained. */
export function noiseOf(experience: Experience): Noise {
  const { values, precision } = leastSquares(experience).response;
  const explained = scatterOf([values]);
  // Short of the whole, so that something is left however few the epochs.
  const share = precision * (1 - 1 / experience.count);
  const rest = (name: keyof Scatter): Matrix => combine([1, experience[name]], [-share, explained[name]]);
  return new Noise({ lags: rest('lags'), temporal: rest('temporal') }, experience.count);
}

export function whitenEstimates({ response, change }: Estimates, noise: Noise): Estimates {
  const whiten = ({ values, precision }: Estimate): Estimate => ({ values: noise.whiten(values), precision });
  return { response: whiten(response), change: whiten(change) };
}
