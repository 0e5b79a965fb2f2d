import type { LinearModel } from '@bsm/baselines';
import { type BsmModel, modelFromPool } from '@bsm/bsm-model';
import { BsmError, type Keyboard, type NoticeOptions } from '@bsm/core';
import { DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { borrowingChannels, type Pool } from './pool';
import type { Preparation } from './preparation';

/** The methods that give a model which can be stored. */
export const METHODS = [
  'bsm-graded',
  'bsm-mixture',
  'bsm',
  'bsm-reference',
  'toeplitz-lda',
  'swlda',
] as const;
export type Method = (typeof METHODS)[number];
export const DEFAULT_METHOD: Method = 'bsm-graded';

/** All that is needed to spell for one user. */
export interface Model {
  readonly method: Method;
  readonly preparation: Preparation;
  readonly channels: readonly string[];
  /** Serves when the markers name no keyboard. */
  readonly keyboard: Keyboard;
  readonly classifier: BsmModel | LinearModel;
}

/** The model of a user about whom nothing is known but their channels. */
export function startingModel(pool: Pool, channels: readonly string[], options: NoticeOptions = {}): Model {
  if (pool.sources.length === 0) {
    throw new BsmError(
      'too-little-data',
      'The pool is empty, so there is nobody to borrow from; add a source, or calibrate.',
    );
  }
  const classifier = modelFromPool(pool.sources, borrowingChannels(pool.sources, channels, options), options);
  const { preparation } = pool;
  return {
    method: 'bsm-graded',
    preparation,
    channels: classifier.channels,
    keyboard: DEFAULT_KEYBOARD,
    classifier,
  };
}
