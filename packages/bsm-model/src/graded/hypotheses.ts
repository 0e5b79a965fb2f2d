import type { EpochInfo, Seconds } from '@bsm/core';
import { type Matrix, identity, mean, multiplyTransposed, shrink, sum, tabulate } from '@bsm/numerics';
import { combine, delayMatrix, inner, rowScatter } from './arrays';
import { COMMON_SHARE } from './matching';
import type { Population } from './population';
import { type Shape, separableShape, toBasis } from './shape';

export type Grid = Pick<EpochInfo, 'rate' | 'length' | 'start'>;

/** One account of the user's whitened response: independent normal coordinates in the prior's basis. */
export interface Hypothesis {
  readonly probability: number;
  /** 1 if the user is of the pool's population, -1 if so but wired the other way round, and 0 if not. */
  readonly sign: number;
  /** How much later than the pool's the response comes. */
  readonly delay: Seconds;
  readonly response: Float64Array;
  readonly change: Float64Array;
  readonly variances: Float64Array;
  /** This account lowers the match probabilities, but shapes no template: that would unlearn a resting user. */
  readonly isUnresponsive?: boolean;
}

/** A mixture of hypotheses, which the user's data weigh by their evidence. */
export interface Prior {
  readonly shape: Shape;
  readonly hypotheses: readonly Hypothesis[];
  /** How many coordinates each one stands for, where a reduction has dropped some that the prior covers. */
  readonly multiplicity: number;
  /** A sharper prior, given a first estimate of the whitened response. */
  readonly refine?: (response: Matrix) => Prior;
}

/** Amplifiers and displays add delays of their own, so the user's response may come this much later than the pool's. */
const DELAYS: readonly Seconds[] = [-0.2, -0.15, -0.11, -0.07, -0.035, 0.035, 0.07, 0.11, 0.15, 0.2];

/** Each further delay of this much is e times less likely. */
const DELAY_SCALE: Seconds = 0.1;

/** The prior probabilities that the user is delayed against the pool, wired the other way round, or unlike it. */
const DELAYED = 0.3;
const INVERTED = 0.005;
const UNRELATED = 0.02;

/** And that there is next to no response, as with a loose cap or wrong labels: this share of the usual power. */
const UNRESPONSIVE = 0.001;
const FAINT = 0.01;

/** People's responses are larger or smaller as a whole. These factors are taken to be equally likely. */
const SIZES = [1 / 1.3, 1, 1.3];

/** The squared distances between targets and non-targets, in units of the noise, that are allowed without a pool. */
const ENERGIES = [1.5, 3, 6, 12, 24];

/** Without a pool, the share of the response that is expected outside the directions where it was first found. */
const SPATIAL_DOUBT = 0.5;

/** Event-related potentials are greatest about this long after the event, give or take the width. */
const PEAK_TIME: Seconds = 0.3;
const PEAK_WIDTH: Seconds = 0.18;

/** Their variance far from the peak, against 1 more at the peak. */
const OFF_PEAK_VARIANCE = 0.15;

/** The paper's kernel, with a shorter reach, since whitening sharpens a response. */
const KERNEL_REACH: Seconds = 0.04;
const KERNEL_EXPONENT = 1.2;

export function poolPrior(population: Population, grid: Grid): Prior {
  const { shape, power, response, change, sources } = population;
  // With few sources, much of the common response is still unknown.
  const matched = sum(sources.map(({ upright, inverted }) => mean(upright) + mean(inverted)));
  const unknown = 1 / (1 / COMMON_SHARE + matched / (1 - COMMON_SHARE));
  const variances = combine([power * (1 - COMMON_SHARE + unknown), shape.variances]).data;
  const related = (probability: number, sign: number, delay: Seconds): Hypothesis => {
    const shift = delayMatrix(grid.length, delay * grid.rate);
    const moved = (curves: Matrix): Float64Array =>
      toBasis(shape, combine([sign, multiplyTransposed(curves, shift)])).data;
    return { probability, sign, delay, response: moved(response), change: moved(change), variances };
  };
  const delayWeights = DELAYS.map((delay) => Math.exp(-Math.abs(delay) / DELAY_SCALE));
  const kernel = responseKernel(grid);
  const smooth = new Float64Array(grid.length).map((_, curve) => {
    const vector = shape.temporal.data.subarray(curve * grid.length, (curve + 1) * grid.length);
    return sum(
      kernel.data.map((entry, i) => entry * vector[i % grid.length] * vector[Math.floor(i / grid.length)]),
    );
  });
  const unrelated = variances.map((_, i) => (power * smooth[i % grid.length]) / mean(smooth));
  const everywhere = (variance: number): Float64Array => new Float64Array(variances.length).fill(variance);
  return {
    shape,
    multiplicity: 1,
    hypotheses: [
      related(1 - DELAYED - INVERTED - UNRELATED - UNRESPONSIVE, 1, 0),
      ...DELAYS.map((delay, index) => related((DELAYED * delayWeights[index]) / sum(delayWeights), 1, delay)),
      related(INVERTED, -1, 0),
      withoutPool(UNRELATED / 2, unrelated),
      // Without this, a response at an unusual time would fit no account, and the pool would win by default.
      withoutPool(UNRELATED / 2, everywhere(power)),
      { ...withoutPool(UNRESPONSIVE, everywhere(FAINT * power)), isUnresponsive: true },
    ].flatMap(inEverySize),
  };
}

function inEverySize({ probability, response, change, variances, ...rest }: Hypothesis): Hypothesis[] {
  return SIZES.map((size) => ({
    ...rest,
    probability: probability / SIZES.length,
    response: response.map((value) => size * value),
    change: change.map((value) => size * value),
    variances: variances.map((variance) => size * size * variance),
  }));
}

/**
 * With no pool: smooth curves of a size that the evidence chooses. They lie on independent channels at first, and
 * then mostly in the few directions where the user's response is found.
 */
export function lonePrior(components: Matrix, grid: Grid): Prior {
  const kernel = responseKernel(grid);
  const size = components.columns * grid.length;
  const priorOver = (space: Matrix): Prior => {
    const shape = separableShape(space, kernel);
    return {
      shape,
      multiplicity: components.columns / components.rows,
      hypotheses: ENERGIES.map((energy) =>
        withoutPool(1 / ENERGIES.length, combine([energy / size, shape.variances]).data),
      ),
    };
  };
  const even = priorOver(identity(components.rows));
  return {
    ...even,
    refine: (response) =>
      inner(response, response) > 0 ? priorOver(shrink(rowScatter(response), SPATIAL_DOUBT)) : even,
  };
}

function withoutPool(probability: number, variances: Float64Array): Hypothesis {
  const zeros = new Float64Array(variances.length);
  return { probability, sign: 0, delay: 0, response: zeros, change: zeros, variances };
}

/** Time x time: smooth curves that are greatest where event-related potentials are. */
function responseKernel({ rate, length, start }: Grid): Matrix {
  const envelope = (index: number): number =>
    Math.sqrt(OFF_PEAK_VARIANCE + Math.exp(-(((start + index / rate - PEAK_TIME) / PEAK_WIDTH) ** 2)));
  return tabulate(
    length,
    length,
    (i, j) =>
      envelope(i) * envelope(j) * Math.exp(-((Math.abs(i - j) / rate / KERNEL_REACH) ** KERNEL_EXPONENT)),
  );
}
