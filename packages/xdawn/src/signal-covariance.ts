import type { Epoch } from '@bsm/core';
import { type Matrix, addScaled, matrix, mean, multiplyTransposed, row, tabulate } from '@bsm/numerics';

/** Channels x channels, over every sample of every epoch. A constant channel gets exactly zero. */
export function signalCovariance(epochs: readonly Epoch<unknown>[]): Matrix {
  const { channels, length } = epochs[0].info;
  const width = channels.length;
  // Measuring from one of the samples keeps a large offset from swamping the variance.
  const origin = channels.map((_, channel) => epochs[0].data[channel * length]);
  const means = new Float64Array(width);
  const products = matrix(width, width);
  for (const { data } of epochs) {
    const shifted = tabulate(width, length, (i, j) => data[i * length + j] - origin[i]);
    for (let i = 0; i < width; i++) means[i] += mean(row(shifted, i)) / epochs.length;
    addScaled(products.data, multiplyTransposed(shifted, shifted).data, 1 / (epochs.length * length));
  }
  return tabulate(width, width, (i, j) => products.data[i * width + j] - means[i] * means[j]);
}
