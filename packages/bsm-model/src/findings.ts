import type { Matrix } from '@bsm/numerics';
import { z } from 'zod';
import { matrixSchema } from './schemas';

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

/** Sums of probabilities may pass 1 by a rounding error. */
export const probabilitySchema = z
  .number()
  .min(0)
  .max(1 + 1e-9);
export const convergenceSchema = z.object({
  rHat: z.number(),
  effectiveSamples: z.number(),
  converged: z.boolean(),
});
const bandSchema = z.object({ mean: matrixSchema, lower: matrixSchema, upper: matrixSchema });

export const findingsSchema = z.object({
  matches: z.array(
    z.object({ id: z.string(), probability: probabilitySchema, byChain: z.array(probabilitySchema) }),
  ),
  responses: z.object({ target: bandSchema, nonTarget: bandSchema }),
  filters: matrixSchema,
  patterns: matrixSchema,
  convergence: convergenceSchema,
});
