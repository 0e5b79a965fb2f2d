import type { Matrix } from '@bsm/numerics';

/** Mixes channels into components. Plain data, so that it can be stored and sent to a worker. */
export interface SpatialFilter {
  readonly channels: readonly string[];
  /** Components x channels: the weights that make each component, strongest response first. */
  readonly filters: Matrix;
  /** Components x channels: how one unit of each component shows on the scalp. */
  readonly patterns: Matrix;
}
