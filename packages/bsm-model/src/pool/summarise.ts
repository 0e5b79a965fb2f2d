import type { Epoch, Labelled, NoticeOptions } from '@bsm/core';
import { mapEigenvalues, multiply, multiplyTransposed } from '@bsm/numerics';
import { regularCovariance } from '../graded/alignment';
import { calibrationOf, experienceOf, ownComponents } from '../graded/calibration';
import { type Estimate, leastSquares, noiseOf, whitenEstimates } from '../graded/experience';
import { summariseForPaper } from '../paper';
import { crossValidatedAccuracy } from './accuracy';
import type { Source } from './source';

/**
 * Summarises one person's labelled epochs, in the order of their events, for a pool.
 *
 * @example
 * const pool = [summariseSource('ann', annsEpochs), summariseSource('bo', bosEpochs)];
 * const strong = pool.filter((source) => source.accuracy >= 0.5);
 */
export function summariseSource(
  id: string,
  epochs: readonly Epoch<Labelled>[],
  options: NoticeOptions = {},
): Source {
  const calibration = calibrationOf(epochs, options);
  const components = ownComponents(calibration);
  const experience = experienceOf(calibration, components);
  const { response, change } = whitenEstimates(leastSquares(experience), noiseOf(experience));
  const covariance = regularCovariance(calibration.alignment);
  const toChannels = multiplyTransposed(mapEigenvalues(covariance, Math.sqrt), components);
  const inChannels = ({ values, precision }: Estimate): Estimate => ({
    values: multiply(toChannels, values),
    precision,
  });
  const targets = calibration.examples.filter(({ label }) => label.target === 1).length;
  return {
    id,
    ...calibration.layout,
    targets,
    nonTargets: calibration.examples.length - targets,
    accuracy: crossValidatedAccuracy(calibration),
    graded: { covariance, response: inChannels(response), change: inChannels(change) },
    paper: summariseForPaper(epochs),
  };
}
