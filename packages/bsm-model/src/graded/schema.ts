import type { Matrix } from '@bsm/numerics';
import { z } from 'zod';
import { convergenceSchema, findingsSchema, probabilitySchema } from '../findings';
import { finiteArraySchema, hasShape, matrixSchema } from '../schemas';
import type { GradedModel } from './model';

const populationSchema = z.object({
  response: matrixSchema,
  change: matrixSchema,
  shape: z.object({
    spatial: matrixSchema,
    temporal: matrixSchema,
    variances: matrixSchema.refine(({ data }) => data.every((value) => value > 0), 'must be positive'),
  }),
  power: z.number().positive(),
  sources: z.array(
    z
      .object({
        id: z.string(),
        upright: z.array(probabilitySchema).min(1),
        inverted: z.array(probabilitySchema),
      })
      .refine(
        ({ upright, inverted }) => upright.length === inverted.length,
        'differs in its number of chains',
      ),
  ),
  convergence: convergenceSchema,
});

const userSchema = z.object({
  alignment: z.object({
    centres: finiteArraySchema,
    scales: finiteArraySchema.refine(
      (scales) => scales.every((scale) => scale >= 0),
      'holds negative values',
    ),
    covariance: matrixSchema,
    count: z.number().positive(),
  }),
  experience: z.object({
    count: z.number().positive(),
    selfTaught: z.number().nonnegative(),
    weight: z.number().positive(),
    total: matrixSchema,
    lags: matrixSchema,
    temporal: matrixSchema,
    targets: z.number().nonnegative(),
    targetProduct: matrixSchema,
    fatigueProduct: matrixSchema,
    targetSquares: z.number(),
    crossProduct: z.number(),
    fatigueSquares: z.number(),
  }),
  rule: z.object({
    weights: z.tuple([matrixSchema, matrixSchema]),
    offsets: z.tuple([z.number(), z.number()]),
    energy: z.tuple([z.number(), z.number(), z.number()]),
    usualFatigue: z.number(),
    tempering: z.number().positive().max(1),
  }),
});

export const gradedModelSchema = z
  .object({
    kind: z.literal('graded'),
    channels: z.array(z.string()).min(1),
    rate: z.number().positive(),
    length: z.int().min(2),
    start: z.number(),
    findings: findingsSchema,
    components: matrixSchema,
    population: populationSchema.nullable(),
    user: userSchema.nullable(),
  })
  .refine(({ population, user }) => population ?? user, 'it knows neither a pool nor a user')
  .refine(shapesAgree, 'its arrays do not fit its channels and epoch length');

function shapesAgree({ channels, length, findings, components, population, user }: GradedModel): boolean {
  const [width, shown, kept] = [channels.length, findings.filters.rows, components.rows];
  const all = (rows: number, columns: number, ...matrices: Matrix[]): boolean =>
    rows > 0 && matrices.every((matrix) => hasShape(matrix, rows, columns));
  const bands = [findings.responses.target, findings.responses.nonTarget];
  const populationAgrees =
    !population ||
    (all(kept, length, population.response, population.change, population.shape.variances) &&
      all(kept, kept, population.shape.spatial) &&
      all(length, length, population.shape.temporal));
  const userAgrees =
    !user ||
    ([user.alignment.centres, user.alignment.scales].every((values) => values.length === width) &&
      all(width, width, user.alignment.covariance) &&
      all(
        kept,
        length,
        user.experience.total,
        user.experience.targetProduct,
        user.experience.fatigueProduct,
      ) &&
      all(kept, length, ...user.rule.weights) &&
      all(length, kept * kept, user.experience.lags) &&
      all(length, length, user.experience.temporal));
  return (
    all(kept, width, components) &&
    all(shown, width, findings.filters, findings.patterns) &&
    all(shown, length, ...bands.flatMap(({ mean, lower, upper }) => [mean, lower, upper])) &&
    populationAgrees &&
    userAgrees
  );
}
