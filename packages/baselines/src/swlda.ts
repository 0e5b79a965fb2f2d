import { BsmError, type Epoch, type Labelled, requireInteger, requireProbability } from '@bsm/core';
import { calibrationOf, type Example, meanData, ofClass } from './examples';
import { standardisedFeatures } from './features';
import { linearModel, type LinearModel } from './linear';
import { stepwiseRegression, type StepwiseRule } from './stepwise';

export interface SwldaOptions {
  /** A feature enters at a p-value below this. Default 0.1. */
  readonly enter?: number;
  /** A feature leaves at a p-value above this. Default 0.15. */
  readonly remove?: number;
  /** Default 60. */
  readonly maxFeatures?: number;
}

/**
 * Stepwise linear discriminant analysis: least squares on the labels, from the samples that prove significant.
 *
 * @example
 * const classify = linearClassifier(fitSwlda(calibration));
 */
export function fitSwlda(
  epochs: readonly Epoch<Labelled>[],
  { enter = 0.1, remove = 0.15, maxFeatures = 60 }: SwldaOptions = {},
): LinearModel {
  requireInteger('maxFeatures', maxFeatures);
  if (requireProbability('enter', enter) > requireProbability('remove', remove)) {
    throw new BsmError('invalid-option', `enter (${enter}) must not be greater than remove (${remove}).`);
  }
  const { layout, examples } = calibrationOf(epochs);
  return linearModel(layout, examples, (training) =>
    stepwiseWeights(training, { enter, remove, maxFeatures }),
  );
}

/** The regression weights of labels that are 1 for a target and 0 otherwise. */
function stepwiseWeights(examples: readonly Example[], rule: StepwiseRule): Float64Array {
  const centre = meanData(examples);
  const features = standardisedFeatures(examples, () => centre);
  const share = ofClass(examples, true).length / examples.length;
  const labelNorm = Math.sqrt(examples.length * share * (1 - share));
  const labels = Float64Array.from(examples, ({ target }) => (Number(target) - share) / labelNorm);
  const coefficients = stepwiseRegression(
    features.map(({ values }) => values),
    labels,
    rule,
  );
  return coefficients.map((value, feature) =>
    value === 0 ? 0 : (value * labelNorm) / features[feature].norm,
  );
}
