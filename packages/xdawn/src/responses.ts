import { BsmError, type Epoch, type Labelled } from '@bsm/core';
import { type Matrix, addScaled, cholesky, choleskySolve, matrix, row, tabulate } from '@bsm/numerics';

type Epochs = readonly Epoch<Labelled>[];

/** Evenly spaced flashes leave part of their common response undetermined; this share of the diagonal settles it. */
const RIDGE = 1e-8;

/** Channels x time: the mean of the target epochs. */
export function averageResponse(epochs: Epochs): Matrix {
  const targets = epochs.filter(({ event }) => event.target);
  return sumOf(targets, 1 / targets.length);
}

/**
 * Channels x time: what a target adds to the response that every flash evokes, with overlap undone (Rivet et al.).
 * The signal is modelled as X = D A + noise, where D places each response at its onsets. DᵀX is a sum of epochs and
 * DᵀD follows from the onsets alone, so the continuous signal is not needed.
 */
export function leastSquaresResponse(epochs: Epochs): Matrix {
  const { channels, length } = epochs[0].info;
  const ordered = [...epochs].sort((a, b) => a.event.time - b.event.time);
  if (!ordered.every(({ event }, index) => event.time > (ordered[index - 1]?.event.time ?? -Infinity))) {
    throw new BsmError(
      'invalid-data',
      "The least-squares response needs a distinct onset time for each epoch; supply them, or use response: 'average'.",
    );
  }
  const targets = ordered.filter(({ event }) => event.target);
  const groups = targets.length < ordered.length ? [targets, ordered] : [targets];
  const overlaps = groups.map((first) => groups.map((second) => overlapByLag(first, second)));
  const size = groups.length * length;
  const gram = tabulate(size, size, (i, j) => {
    const byLag = overlaps[Math.floor(i / length)][Math.floor(j / length)];
    return byLag[length + (i % length) - (j % length)] * (i === j ? 1 + RIDGE : 1);
  });
  const factor = cholesky(gram);
  const sums = groups.map((group) => sumOf(group));
  const response = matrix(channels.length, length);
  channels.forEach((_, channel) => {
    const stacked = sums.flatMap((groupSum) => [...row(groupSum, channel)]);
    row(response, channel).set(choleskySolve(factor, stacked).subarray(0, length));
  });
  return response;
}

/**
 * How often an onset of `second` follows one of `first` by each lag from -length to length samples. A lag between two
 * samples is shared between them. Both lists are in time order.
 */
function overlapByLag(first: Epochs, second: Epochs): Float64Array {
  const { rate, length } = first[0].info;
  const counts = new Float64Array(2 * length + 2);
  let earliest = 0;
  for (const { event } of first) {
    for (let index = earliest; index < second.length; index++) {
      const position = length + (second[index].event.time - event.time) * rate;
      if (position >= 2 * length) break;
      if (position < 0) {
        earliest = index + 1;
        continue;
      }
      const below = Math.floor(position);
      counts[below] += below + 1 - position;
      counts[below + 1] += position - below;
    }
  }
  return counts;
}

function sumOf(epochs: Epochs, factor = 1): Matrix {
  const { channels, length } = epochs[0].info;
  const total = matrix(channels.length, length);
  for (const { data } of epochs) addScaled(total.data, data, factor);
  return total;
}
