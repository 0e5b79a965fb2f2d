import { type Classifier, isDamaged } from '@bsm/core';
import { dot } from '@bsm/numerics';
import { allFlat, type Example, type Layout, layoutCheck, meanData, ofClass } from './examples';
import { ratioScale } from './log-ratio';

/** Plain data. An epoch's log-likelihood ratio is weights · data + offset. */
export interface LinearModel {
  readonly kind: 'linear';
  readonly channels: readonly string[];
  /** [channel][time], flat. */
  readonly weights: Float64Array;
  readonly offset: number;
}

/**
 * The classifier of a fitted linear model. A damaged epoch scores 0.
 *
 * @example
 * const logRatio = linearClassifier(fitToeplitzLda(calibration))(epoch);
 */
export function linearClassifier({ channels, weights, offset }: LinearModel): Classifier {
  const check = layoutCheck({ channels, length: weights.length / channels.length });
  return (epoch) => {
    check(epoch.info);
    return isDamaged(epoch) ? 0 : dot(weights, epoch.data) + offset;
  };
}

/** The model whose weights point the way that `direction` finds, scaled to give log-likelihood ratios. */
export function linearModel(
  { channels }: Layout,
  examples: readonly Example[],
  direction: (training: readonly Example[]) => Float64Array,
): LinearModel {
  const midpoint = (weights: Float64Array, training: readonly Example[]): number =>
    (dot(weights, meanData(ofClass(training, true))) + dot(weights, meanData(ofClass(training, false)))) / 2;

  const weights = direction(examples);
  if (weights.every((weight) => weight === 0)) throw allFlat();
  const { slope, offset } = ratioScale(examples, (training) => {
    const foldWeights = direction(training);
    const centre = midpoint(foldWeights, training);
    return (data) => dot(foldWeights, data) - centre;
  });
  return {
    kind: 'linear',
    channels: [...channels],
    weights: weights.map((weight) => slope * weight),
    offset: offset - slope * midpoint(weights, examples),
  };
}
