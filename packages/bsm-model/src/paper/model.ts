import { z } from 'zod';
import { type Findings, findingsSchema } from '../findings';
import type { LinearRule } from './estimates';
import type { Layout } from '../layout';
import { PAPER_METHODS, type PaperMethod } from './options';
import { finiteArraySchema, hasShape } from '../schemas';

/** A fitted model of one user, as plain data. Its spatial filter is `findings.filters`. */
export interface PaperModel extends Layout {
  readonly kind: 'paper';
  readonly method: PaperMethod;
  /** Whether the sources informed the responses; for BSM-Mixture, whether it chose BSM over BSM-Reference. */
  readonly borrows: boolean;
  /** For each component, the RMS above which an epoch's score is shrunk towards 0. */
  readonly limits: Float64Array;
  /** The rule at the posterior means. */
  readonly plugIn: LinearRule;
  /** The rule at each of some posterior draws; empty unless the prediction is `average`. */
  readonly draws: readonly LinearRule[];
  readonly findings: Findings;
}

const ruleSchema = z.object({ weights: finiteArraySchema, offset: z.number() });

export const paperModelSchema = z
  .object({
    kind: z.literal('paper'),
    method: z.enum(PAPER_METHODS),
    borrows: z.boolean(),
    channels: z.array(z.string()).min(1),
    rate: z.number().positive(),
    length: z.int().min(2),
    start: z.number(),
    limits: finiteArraySchema.refine(
      (limits) => limits.every((limit) => limit >= 0),
      'holds negative values',
    ),
    plugIn: ruleSchema,
    draws: z.array(ruleSchema),
    findings: findingsSchema,
  })
  .refine(shapesAgree, 'its arrays do not fit its channels and epoch length');

function shapesAgree({ channels, length, limits, plugIn, draws, findings }: PaperModel): boolean {
  const { filters, patterns, responses } = findings;
  const curves = [responses.target, responses.nonTarget].flatMap(({ mean, lower, upper }) => [
    mean,
    lower,
    upper,
  ]);
  return (
    filters.rows > 0 &&
    limits.length === filters.rows &&
    [filters, patterns].every((weights) => hasShape(weights, filters.rows, channels.length)) &&
    curves.every((curve) => hasShape(curve, filters.rows, length)) &&
    [plugIn, ...draws].every(({ weights }) => weights.length === filters.rows * length)
  );
}
