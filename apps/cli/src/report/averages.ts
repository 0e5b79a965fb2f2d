import type { Band, Source } from '@bsm/bsm-model';
import type { Epoch } from '@bsm/core';
import { matrix, mean, multiply, tabulate, variance, type Matrix } from '@bsm/numerics';
import { xdawnFromMoments } from '@bsm/xdawn';

/** Standard errors on each side of a 95% band. */
const BAND_WIDTH = 1.96;

/** The average of two or more epochs in the given channels, with its confidence band. */
export function averageOf(epochs: readonly Epoch[], channels: readonly number[]): Band {
  const { length } = epochs[0].info;
  const over = (statistic: (values: number[]) => number): Matrix =>
    tabulate(channels.length, length, (row, sample) =>
      statistic(epochs.map(({ data }) => data[channels[row] * length + sample])),
    );
  const variances = over(variance);
  return bandAround(over(mean), (cell) => Math.sqrt(variances.data[cell] / epochs.length));
}

/** A source's average target in its own first xDAWN component, whose variance is 1. */
export function sourceResponse(source: Source): Band {
  const { covariance, targets } = source.paper;
  const response = matrix(
    targets.sum.rows,
    targets.sum.columns,
    targets.sum.data.map((total) => total / targets.count),
  );
  const { filters } = xdawnFromMoments({ info: source, response, covariance }, { components: 1 });
  return bandAround(multiply(filters, response), () => 1 / Math.sqrt(targets.count));
}

function bandAround(centre: Matrix, standardError: (cell: number) => number): Band {
  const edge = (side: number): Matrix =>
    matrix(
      centre.rows,
      centre.columns,
      centre.data.map((value, cell) => value + side * BAND_WIDTH * standardError(cell)),
    );
  return { mean: centre, lower: edge(-1), upper: edge(1) };
}
