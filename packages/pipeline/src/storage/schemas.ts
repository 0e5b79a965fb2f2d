import { bsmModelSchema, sourceSchema } from '@bsm/bsm-model';
import { keyboardSchema } from '@bsm/speller-decoder';
import { z } from 'zod';
import { METHODS, type Model } from '../model';
import type { Pool } from '../pool';

const preparationSchema = z.object({
  band: z
    .object({ low: z.number().positive(), high: z.number().positive() })
    .refine(({ low, high }) => low < high, 'the band is empty')
    .nullable(),
  rate: z.number().positive().max(10_000),
  length: z.int().positive().max(10_000),
});

const linearModelSchema = z.object({
  kind: z.literal('linear'),
  channels: z.array(z.string()).min(1),
  weights: z
    .instanceof(Float64Array)
    .refine((weights) => weights.every(Number.isFinite), 'a weight is not finite'),
  offset: z.number(),
});

export const poolSchema: z.ZodType<Pool> = z
  .object({ preparation: preparationSchema, sources: z.array(sourceSchema) })
  .refine(
    ({ sources }) => new Set(sources.map(({ id }) => id)).size === sources.length,
    'two sources share a name',
  )
  .refine(
    ({ preparation, sources }) =>
      sources.every(({ rate, length }) => rate === preparation.rate && length === preparation.length),
    "a source does not have the pool's preparation",
  );

export const modelSchema: z.ZodType<Model> = z
  .object({
    method: z.enum(METHODS),
    preparation: preparationSchema,
    channels: z.array(z.string()).min(1),
    keyboard: keyboardSchema,
    classifier: z.union([bsmModelSchema, linearModelSchema]),
  })
  .refine(
    ({ channels, classifier }) => JSON.stringify(channels) === JSON.stringify(classifier.channels),
    "the channels are not the classifier's",
  )
  .refine(
    ({ channels, preparation, classifier }) =>
      classifier.kind === 'linear'
        ? classifier.weights.length === channels.length * preparation.length
        : classifier.rate === preparation.rate && classifier.length === preparation.length,
    "the classifier does not have the model's preparation",
  );
