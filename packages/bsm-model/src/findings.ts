import type { Matrix } from '@bsm/numerics';

export interface Match {
  /** The source's name in the pool. */
  readonly id: string;
  readonly probability: number;
  /** Each chain's own estimate. */
  readonly byChain: readonly number[];
}

/** A posterior mean with its pointwise 95% credible band; each is components x time. */
export interface Band {
  readonly mean: Matrix;
  readonly lower: Matrix;
  readonly upper: Matrix;
}

export interface Responses {
  readonly target: Band;
  readonly nonTarget: Band;
}

export interface Convergence {
  /** The worst split R-hat. */
  readonly rHat: number;
  /** The least effective sample size. */
  readonly effectiveSamples: number;
  readonly converged: boolean;
}

/** What a fit found, in the same form for every method, for people to look at. */
export interface Findings {
  readonly matches: readonly Match[];
  /** The user's responses in the components below. */
  readonly responses: Responses;
  /** Components x channels: the weights that make each component. */
  readonly filters: Matrix;
  /** Components x channels: how each component shows on the scalp. */
  readonly patterns: Matrix;
  readonly convergence: Convergence;
}
