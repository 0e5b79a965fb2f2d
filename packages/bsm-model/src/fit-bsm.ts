import { BsmError, type Epoch, type Labelled } from '@bsm/core';
import { z } from 'zod';
import { type GradedModel, fitGradedModel, gradedModelSchema } from './graded';
import {
  PAPER_METHODS,
  type PaperMethod,
  type PaperModel,
  type PaperOptions,
  fitPaperModel,
  paperModelSchema,
} from './paper';
import { type Source, requireSameGrid, sourcesOn } from './pool';

export type BsmMethod = 'bsm-graded' | PaperMethod;

export type BsmModel = GradedModel | PaperModel;

/** `bsm-graded` heeds only `seed`, `onNotice`, `onProgress` and `signal`. */
export interface FitOptions extends Omit<PaperOptions, 'method'> {
  /** `bsm-graded` by default. */
  readonly method?: BsmMethod;
}

/** Checks a model that was read from a file or a message. */
export const bsmModelSchema: z.ZodType<BsmModel> = z.discriminatedUnion('kind', [
  gradedModelSchema,
  paperModelSchema,
]);

/**
 * Fits a user's model by any of the methods, borrowing from those sources that have the epochs' channels.
 *
 * @example
 * const model = fitBsm(calibrationEpochs, sources, { method: 'bsm-mixture', seed: 1 });
 * console.table(model.findings.matches);
 */
export function fitBsm(
  epochs: readonly Epoch<Labelled>[],
  sources: readonly Source[],
  { method = 'bsm-graded', ...options }: FitOptions = {},
): BsmModel {
  if (method === 'bsm-graded') {
    options.onProgress?.(0);
    if (options.signal?.aborted)
      throw new BsmError('cancelled', 'The fit was cancelled.', { cause: options.signal.reason });
    const model = fitGradedModel(epochs, sources, options);
    options.onProgress?.(1);
    return model;
  }
  if (!PAPER_METHODS.includes(method))
    throw new BsmError(
      'invalid-option',
      `method must be one of bsm-graded, ${PAPER_METHODS.join(', ')}, not ${method}.`,
    );
  if (method === 'bsm-reference' || epochs.length === 0)
    return fitPaperModel(epochs, [], { ...options, method });
  const { info } = epochs[0];
  requireSameGrid(sources, info);
  const summaries = sourcesOn(sources, info.channels, options).map(({ id, paper }) => ({
    id,
    summary: paper,
  }));
  return fitPaperModel(epochs, summaries, { ...options, method });
}
