import { BsmError } from '@bsm/core';
import { type Matrix, inverseRoot, multiply } from '@bsm/numerics';
import { z } from 'zod';
import type { Estimate } from '../graded/experience';
import type { Grid } from '../graded/hypotheses';
import type { Lender } from '../graded/population';
import { type PaperSummary, paperSummarySchema } from '../paper';
import { type Layout, requireLayout } from '../layout';
import { hasShape, matrixSchema } from '../schemas';

/** What a pool keeps of one person: summaries from which any choice of channels follows, and no epoch. */
export interface Source extends Layout {
  readonly id: string;
  /** How many epochs of each class it rests on. */
  readonly targets: number;
  readonly nonTargets: number;
  /** The cross-validated share of characters that they would get right on a 6 x 6 keyboard in 5 sequences. */
  readonly accuracy: number;
  readonly graded: GradedSummary;
  readonly paper: PaperSummary;
}

/** In standardised channels. The estimates are whitened in time but not in space, which is left to the reader. */
export interface GradedSummary {
  /** Channels x channels, positive definite. */
  readonly covariance: Matrix;
  readonly response: Estimate;
  readonly change: Estimate;
}

export const sourceSchema: z.ZodType<Source> = z
  .object({
    id: z.string(),
    channels: z.array(z.string()).min(1),
    rate: z.number().positive(),
    length: z.int().min(2),
    start: z.number(),
    targets: z.int().positive(),
    nonTargets: z.int().positive(),
    accuracy: z.number().min(0).max(1),
    graded: z.object({
      covariance: matrixSchema,
      response: z.object({ values: matrixSchema, precision: z.number().positive() }),
      change: z.object({ values: matrixSchema, precision: z.number().nonnegative() }),
    }),
    paper: paperSummarySchema,
  })
  .refine(
    ({ channels: { length: width }, length, graded, paper }) =>
      hasShape(graded.covariance, width, width) &&
      [graded.response.values, graded.change.values, paper.targets.sum].every((curves) =>
        hasShape(curves, width, length),
      ),
    'its arrays do not fit its channels and epoch length',
  );

/** The source's estimates, whitened on the channels that it has now. */
export function lenderOf({ id, graded: { covariance, response, change } }: Source): Lender {
  const whitening = inverseRoot(covariance);
  if (!whitening.data.every(Number.isFinite))
    throw new BsmError(
      'invalid-data',
      `The covariance of source "${id}" is damaged; add that person to the pool anew.`,
    );
  const whiten = ({ values, precision }: Estimate): Estimate => ({
    values: multiply(whitening, values),
    precision,
  });
  return { id, response: whiten(response), change: whiten(change) };
}

export function requireSameGrid(sources: readonly Source[], { rate, length, start }: Grid): void {
  for (const source of sources) requireLayout(source, { channels: source.channels, rate, length, start });
}
