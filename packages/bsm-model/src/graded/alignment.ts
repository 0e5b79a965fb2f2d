import {
  type Matrix,
  cholesky,
  choleskySolve,
  row,
  submatrix,
  transpose,
  inverseRoot,
  matrix,
  median,
  multiply,
  shrink,
  tabulate,
  trace,
} from '@bsm/numerics';
import { combine, inner, laggedProducts } from './arrays';

/** What it takes to bring one person's channels to the frame that all people share. It needs no labels. */
export interface Alignment {
  /** Each channel's usual level. */
  readonly centres: Float64Array;
  /** Each channel's usual standard deviation within an epoch; 0 for a flat channel. */
  readonly scales: Float64Array;
  /** Channels x channels, of the standardised channels. */
  readonly covariance: Matrix;
  /** How many epochs it rests on. */
  readonly count: number;
}

/** A channel's epoch is damped when its RMS exceeds this many scales. */
const ARTEFACT_SCALES = 5;

/** It is dead when its standard deviation is below this many. */
const DEAD_SCALES = 0.02;

/** Keeps the whitening finite at deficient rank, as after an average reference. */
const SHRINKAGE = 0.01;

/** The weights are those of Student-t noise with this many degrees of freedom for each value in an epoch. */
const TAIL_FREEDOM = 0.7;

/** The mean square of a usual epoch, as a share of the mean over all, which the noisy ones raise. It gets weight 1. */
const USUAL_ENERGY = 0.9;

/** An epoch holds about this many independent samples of the background. */
const SAMPLES_PER_EPOCH = 16;

/** A spread below this share of the level is the rounding error of a constant channel. */
const FLAT_SHARE = 1e-12;

/** Each epoch is channels x time. */
export function estimateAlignment(epochs: readonly Matrix[]): Alignment {
  const { rows: width, columns: length } = epochs[0];
  const moments = epochs.map(channelMoments);
  const medians = (name: keyof ChannelMoments): Float64Array =>
    new Float64Array(width).map((_, channel) => median(moments.map((moment) => moment[name][channel])));
  const [centres, scales] = [medians('levels'), medians('spreads')];
  const scatter = scatterOf(epochs.map((epoch) => standardise(epoch, { centres, scales }).values));
  const covariance = combine([1 / (epochs.length * length), scatter]);
  return { centres, scales, covariance, count: epochs.length };
}

/** Tops up the recent alignment with as much of the earlier one as brings it to `enough` epochs. */
export function topUp(recent: Alignment, earlier: Alignment, enough: number): Alignment {
  const borrowed = Math.min(earlier.count, enough - recent.count);
  if (borrowed <= 0) return recent;
  const count = recent.count + borrowed;
  const share = borrowed / count;
  const blend = (name: 'centres' | 'scales'): Float64Array =>
    recent[name].map((value, channel) => (1 - share) * value + share * earlier[name][channel]);
  const scales = blend('scales');
  const rescaled = ({ covariance, scales: own }: Alignment): Matrix => {
    const ratios = own.map((scale, channel) => (scale > 0 ? scale / scales[channel] : 0));
    const { rows, data } = covariance;
    return tabulate(rows, rows, (i, j) => ratios[i] * ratios[j] * data[i * rows + j]);
  };
  const covariance = combine([1 - share, rescaled(recent)], [share, rescaled(earlier)]);
  return { centres: blend('centres'), scales, covariance, count };
}

export interface ChannelMoments {
  readonly levels: Float64Array;
  readonly spreads: Float64Array;
}

/** Each channel's mean and standard deviation within one epoch. */
export function channelMoments({ rows, columns, data }: Matrix): ChannelMoments {
  const [levels, spreads] = [new Float64Array(rows), new Float64Array(rows)];
  for (let channel = 0; channel < rows; channel++) {
    const [start, end] = [channel * columns, (channel + 1) * columns];
    let total = 0;
    for (let i = start; i < end; i++) total += data[i];
    const level = total / columns;
    let squares = 0;
    for (let i = start; i < end; i++) squares += (data[i] - level) * (data[i] - level);
    const spread = Math.sqrt(squares / columns);
    levels[channel] = level;
    spreads[channel] = spread > FLAT_SHARE * Math.abs(level) ? spread : 0;
  }
  return { levels, spreads };
}

interface Standardised {
  readonly values: Matrix;
  /** The share of each channel that was kept: less than 1 if it holds an artefact, and 0 if it has gone dead. */
  readonly kept: Float64Array;
}

/** Centres and scales each channel, and damps one that holds an artefact by (limit / RMS)². */
function standardise(
  epoch: Matrix,
  { centres, scales }: Pick<Alignment, 'centres' | 'scales'>,
): Standardised {
  const { rows, columns } = epoch;
  const data = new Float64Array(rows * columns);
  const kept = new Float64Array(rows).fill(1);
  for (let channel = 0; channel < rows; channel++) {
    if (scales[channel] === 0) continue;
    const [start, end] = [channel * columns, (channel + 1) * columns];
    const [centre, gain] = [centres[channel], 1 / scales[channel]];
    let total = 0;
    let squares = 0;
    for (let i = start; i < end; i++) {
      data[i] = (epoch.data[i] - centre) * gain;
      total += data[i];
      squares += data[i] * data[i];
    }
    const isAlive = squares - (total * total) / columns > DEAD_SCALES ** 2 * columns;
    kept[channel] = isAlive ? Math.min(1, (ARTEFACT_SCALES ** 2 * columns) / squares) : 0;
    if (kept[channel] === 0) data.fill(0, start, end);
    else if (kept[channel] < 1) for (let i = start; i < end; i++) data[i] *= kept[channel];
  }
  return { values: matrix(rows, columns, data), kept };
}

/**
 * Makes up what was taken from a channel with what the others predict of it. Whitening subtracts neighbours from
 * one another, so a hole left in one of them would be a large artefact itself.
 */
function fillIn({ values, kept }: Standardised, precision: Matrix): Matrix {
  if (kept.every((share) => share === 1)) return values;
  const channels = [...kept.keys()];
  const holes = channels.filter((channel) => kept[channel] < 1);
  const sound = channels.filter((channel) => kept[channel] === 1);
  if (sound.length === 0) return values;
  const factor = cholesky(submatrix(precision, holes, holes));
  const pull = transpose(multiply(submatrix(precision, holes, sound), submatrix(values, sound)));
  for (let t = 0; t < values.columns; t++) {
    choleskySolve(factor, row(pull, t)).forEach((negated, hole) => {
      values.data[holes[hole] * values.columns + t] -= (1 - kept[holes[hole]]) * negated;
    });
  }
  return values;
}

/** Σ X Xᵀ */
function scatterOf(epochs: readonly Matrix[]): Matrix {
  const { rows, columns } = epochs[0];
  const joined = matrix(rows, columns * epochs.length);
  epochs.forEach(({ data }, index) => {
    for (let channel = 0; channel < rows; channel++) {
      const offset = channel * joined.columns + index * columns;
      for (let t = 0; t < columns; t++) joined.data[offset + t] = data[channel * columns + t];
    }
  });
  return laggedProducts(joined, 0, joined.columns);
}

export function hasSignal({ covariance }: Alignment): boolean {
  return trace(covariance) > 0;
}

/** The covariance whose inverse root aligns the channels. It is shrunk more while it rests on very few epochs. */
export function regularCovariance({ covariance, count }: Alignment): Matrix {
  return shrink(covariance, Math.max(SHRINKAGE, Math.min(1, covariance.rows / (SAMPLES_PER_EPOCH * count))));
}

export interface AlignedEpoch {
  /** Components x time. */
  readonly values: Matrix;
  /** About 1 for a usual epoch, and less for a noisy one. */
  readonly weight: number;
}

/** Turns epochs into uncorrelated components of unit variance, which mean much the same in every person. */
export class Aligner {
  /** Components x standardised channels. */
  readonly filters: Matrix;
  private readonly precision: Matrix;
  private readonly usualEnergy: number;

  /** `components` has orthonormal rows over the whitened channels. */
  constructor(
    private readonly alignment: Alignment,
    components: Matrix,
  ) {
    const whitening = inverseRoot(regularCovariance(alignment));
    this.precision = multiply(whitening, whitening);
    this.filters = multiply(components, whitening);
    this.usualEnergy = inner(multiply(this.filters, alignment.covariance), this.filters);
  }

  align(epoch: Matrix): AlignedEpoch {
    const values = multiply(this.filters, fillIn(standardise(epoch, this.alignment), this.precision));
    const energy = inner(values, values) / (values.columns * this.usualEnergy);
    return { values, weight: (TAIL_FREEDOM + USUAL_ENERGY) / (TAIL_FREEDOM + energy) };
  }
}
