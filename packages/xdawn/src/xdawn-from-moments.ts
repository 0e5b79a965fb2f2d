import { BsmError, type EpochInfo, requireInteger } from '@bsm/core';
import {
  type Matrix,
  argMax,
  congruence,
  mean,
  multiply,
  multiplyTransposed,
  row,
  sum,
  symmetricEigen,
  tabulate,
} from '@bsm/numerics';
import type { SpatialFilter } from './spatial-filter';

/** All that xDAWN needs to know of a recording. */
export interface XdawnMoments {
  readonly info: Pick<EpochInfo, 'channels' | 'rate' | 'start'>;
  /** Channels x time: the response to a target. */
  readonly response: Matrix;
  /** Channels x channels: the covariance of the whole signal. */
  readonly covariance: Matrix;
}

/** Directions with less than this share of the strongest one's variance hold only rounding errors. */
const RANK_TOLERANCE = 1e-9;

/** Where a P300 is positive, in seconds. */
const POSITIVE_WINDOW = { from: 0.25, to: 0.5 };

/**
 * xDAWN for callers who keep sums and not epochs: the generalised eigenvectors of the response's covariance against
 * the signal's. It gives fewer components than asked for if the signal's rank is lower.
 */
export function xdawnFromMoments(
  { info, response, covariance }: XdawnMoments,
  { components = 2 }: { readonly components?: number } = {},
): SpatialFilter {
  requireInteger('components', components);
  const width = info.channels.length;
  if (response.rows !== width || covariance.rows !== width || covariance.columns !== width) {
    throw new BsmError(
      'channel-mismatch',
      `The response and the covariance must each have one row for each of the ${width} channels.`,
    );
  }
  const whitener = whitenerOf(covariance);
  const whitened = multiply(whitener, centreRows(response));
  const { vectors } = symmetricEigen(multiplyTransposed(whitened, whitened));
  const unsigned = multiply(vectors, whitener);
  const responses = multiply(unsigned, response);
  const count = Math.min(components, unsigned.rows);
  const signs = Array.from({ length: count }, (_, component) => polarity(row(responses, component), info));
  const filters = tabulate(count, width, (i, j) => signs[i] * unsigned.data[i * width + j]);
  // The components are uncorrelated with unit variance, so W C is the regression of the channels on them.
  return { channels: [...info.channels], filters, patterns: multiply(filters, covariance) };
}

/** Rank x channels, with W C Wᵀ = I. The rank is judged on correlations, so that no channel's gain affects it. */
function whitenerOf(covariance: Matrix): Matrix {
  const width = covariance.rows;
  const standardise = tabulate(width, width, (i, j) => {
    const variance = covariance.data[i * width + i];
    return i === j && variance > 0 ? 1 / Math.sqrt(variance) : 0;
  });
  const { values, vectors } = symmetricEigen(congruence(standardise, covariance));
  const rank = values.filter((value) => value > RANK_TOLERANCE * values[0]).length;
  if (rank === 0)
    throw new BsmError('invalid-data', 'Every channel is flat; check the electrodes and the amplifier.');
  return multiply(
    tabulate(rank, width, (i, j) => vectors.data[i * width + j] / Math.sqrt(values[i])),
    standardise,
  );
}

function centreRows(a: Matrix): Matrix {
  const means = Array.from({ length: a.rows }, (_, i) => mean(row(a, i)));
  return tabulate(a.rows, a.columns, (i, j) => a.data[i * a.columns + j] - means[i]);
}

/** 1 or -1. An epoch that misses the P300's window goes by its largest deflection. */
function polarity(response: Float64Array, { rate, start }: XdawnMoments['info']): number {
  const inWindow = response.filter((_, index) => {
    const time = start + index / rate;
    return time > POSITIVE_WINDOW.from - 1e-9 && time < POSITIVE_WINDOW.to + 1e-9;
  });
  const level = inWindow.length > 0 ? sum(inWindow) : response[argMax(response.map(Math.abs))];
  return level < 0 ? -1 : 1;
}
