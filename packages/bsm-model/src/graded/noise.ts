import {
  type Matrix,
  addScaled,
  congruence,
  inverseRoot,
  mapEigenvalues,
  matrix,
  multiply,
  shrink,
  tabulate,
  trace,
  transpose,
} from '@bsm/numerics';
import { combine, laggedProducts, timesVector } from './arrays';
import { inverseRootTimes } from './lanczos';

/** Second moments of aligned epochs. Those of several batches add up. */
export interface Scatter {
  /** Lags x (components x components): the products of component i at t + lag with component j at t, over all t. */
  readonly lags: Matrix;
  /** Time x time, summed over the components. */
  readonly temporal: Matrix;
}

/** A covariance that is separable into space and time counts as this many epochs for each component. */
const SEPARABLE_EPOCHS = 4;

/** Covariances fade over lags of this share of an epoch, which smooths their spectra and so steadies them. */
const LAG_WINDOW = 0.7;

/** The share of the noise's power that is spread evenly, so that directions outside the pass band get no weight. */
const SHRINKAGE = 0.02;

/** Keeps the covariances over time invertible. */
const TEMPORAL_SHRINKAGE = 1e-4;

/** Each epoch is components x time. */
export function scatterOf(epochs: readonly Matrix[]): Scatter {
  const { rows: width, columns: length } = epochs[0];
  const count = epochs.length;
  // Laid out like this, every sum is one long run through memory.
  const byComponent = matrix(width, length * count);
  const byTime = matrix(length, width * count);
  epochs.forEach(({ data }, index) => {
    for (let component = 0; component < width; component++) {
      for (let t = 0; t < length; t++) {
        const value = data[component * length + t];
        byComponent.data[(component * length + t) * count + index] = value;
        byTime.data[(t * width + component) * count + index] = value;
      }
    }
  });
  const lags = matrix(length, width * width);
  for (let lag = 0; lag < length; lag++)
    lags.data.set(laggedProducts(byComponent, lag * count, (length - lag) * count).data, lag * lags.columns);
  return { lags, temporal: laggedProducts(byTime, 0, byTime.columns) };
}

/**
 * The covariance C of an aligned epoch's noise. It is block-Toeplitz, as befits a stationary signal, and then
 * corrected over time for epochs that are not, such as those filtered one by one or corrected to a baseline.
 */
export class Noise {
  /** The variance that shrinkage adds in every direction. */
  readonly floor: number;
  private readonly stationary: Matrix;
  private readonly correction: Matrix;

  constructor({ lags, temporal }: Scatter, count: number) {
    const length = lags.rows;
    const width = Math.sqrt(lags.columns);
    const perSample = combine([1 / (count * length), lags]);
    const autocovariance = new Float64Array(length).map(
      (_, lag) => trace(matrix(width, width, perSample.data.subarray(lag * lags.columns))) / width,
    );
    this.floor = Math.max(SHRINKAGE, 1 / count) * autocovariance[0];
    const separableEpochs = SEPARABLE_EPOCHS * width;
    this.stationary = blockToeplitz(perSample, autocovariance, separableEpochs / (count + separableEpochs));
    const expected = tabulate(length, length, (t, s) => autocovariance[Math.abs(t - s)]);
    // The stationary covariance counts as one curve for each of its dimensions.
    const share = (count * width) / (count * width + length);
    const observed = combine([1 - share, expected], [share / (count * width), temporal]);
    this.correction = transport(shrink(expected, TEMPORAL_SHRINKAGE), shrink(observed, TEMPORAL_SHRINKAGE));
  }

  /** C x, for x of components x time. */
  times(x: Matrix): Matrix {
    const corrected = multiply(x, this.correction);
    const mixed = timesVector(this.stationary, corrected.data);
    const result = multiply(matrix(x.rows, x.columns, mixed), this.correction);
    addScaled(result.data, x.data, this.floor);
    return result;
  }

  /** C^(-½) x. The root is the symmetric one, so that a whitened response keeps its place and latency. */
  whiten(x: Matrix): Matrix {
    const shaped = (data: Float64Array): Matrix => matrix(x.rows, x.columns, data);
    return shaped(inverseRootTimes((vector) => this.times(shaped(vector)).data, x.data));
  }

  /** Time x time: the covariance of one mixture of the components. */
  ofMixture(mixture: Float64Array): Matrix {
    const length = this.correction.rows;
    const mixing = tabulate(length, mixture.length * length, (t, index) =>
      index % length === t ? mixture[Math.floor(index / length)] : 0,
    );
    const own = multiply(multiply(mixing, this.stationary), transpose(mixing));
    return congruence(this.correction, own);
  }
}

/** The full covariance, with `separableShare` of it replaced by uncorrelated components of one spectrum. */
function blockToeplitz(lags: Matrix, autocovariance: Float64Array, separableShare: number): Matrix {
  const length = lags.rows;
  const width = Math.sqrt(lags.columns);
  const size = width * length;
  const data = new Float64Array(size * size);
  const window = autocovariance.map((_, lag) => Math.exp(-((lag / (LAG_WINDOW * length)) ** 2)));
  for (let i = 0; i < width; i++) {
    for (let j = 0; j < width; j++) {
      for (let lag = 0; lag < length; lag++) {
        const own = lags.data[lag * lags.columns + i * width + j];
        const separable = i === j ? autocovariance[lag] : 0;
        const value = window[lag] * ((1 - separableShare) * own + separableShare * separable);
        for (let t = lag; t < length; t++) {
          data[(i * length + t) * size + j * length + t - lag] = value;
          data[(j * length + t - lag) * size + i * length + t] = value;
        }
      }
    }
  }
  return matrix(size, size, data);
}

/** The symmetric A with A · from · A = to, which is the least change that turns one covariance into the other. */
function transport(from: Matrix, to: Matrix): Matrix {
  const inverse = inverseRoot(from);
  const root = multiply(from, inverse);
  return congruence(
    inverse,
    mapEigenvalues(congruence(root, to), (value) => Math.sqrt(Math.max(value, 0))),
  );
}
