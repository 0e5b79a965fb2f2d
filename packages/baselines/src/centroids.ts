import { type Matrix, matrix } from '@bsm/numerics';
import { type Example, meanData, ofClass } from './examples';
import { geodesic, riemannianMean, squaredDistanceFrom } from './riemann';

/** Added to the diagonal of every covariance, whose channels have a variance near 1. */
const RIDGE = 1e-3;

/** What the new user's class means are combined with. */
export interface Reference {
  /** The covariance of the target template stacked on an epoch. */
  readonly covarianceOf: (data: Float64Array) => Matrix;
  /** Non-target, then target. Undefined without sources. */
  readonly sourceMeans?: readonly Matrix[];
}

export interface CentroidSettings {
  /** Samples in each channel. */
  readonly length: number;
  /** The new user's share of each centroid. */
  readonly ownWeight: number;
  readonly maxEpochs: number;
}

export function referenceFor(
  own: readonly Example[],
  sources: readonly Example[],
  { length, maxEpochs }: CentroidSettings,
): Reference {
  const template = meanData(ofClass([...own, ...sources], true));
  const covarianceOf = stackedCovariance(template, length);
  return {
    covarianceOf,
    sourceMeans: sources.length > 0 ? classMeans(sources, covarianceOf, maxEpochs) : undefined,
  };
}

/** A function giving an epoch's squared distances from the non-target centroid and from the target one. */
export function centroidDistances(
  own: readonly Example[],
  { covarianceOf, sourceMeans }: Reference,
  { ownWeight, maxEpochs }: CentroidSettings,
): (data: Float64Array) => number[] {
  const distances = classMeans(own, covarianceOf, maxEpochs)
    .map((ownMean, label) => (sourceMeans ? geodesic(sourceMeans[label], ownMean, ownWeight) : ownMean))
    .map(squaredDistanceFrom);
  return (data) => {
    const covariance = covarianceOf(data);
    return distances.map((distance) => distance(covariance));
  };
}

function classMeans(
  examples: readonly Example[],
  covarianceOf: Reference['covarianceOf'],
  maxEpochs: number,
): Matrix[] {
  return [false, true].map((target) => {
    const members = ofClass(examples, target);
    const count = Math.min(members.length, maxEpochs);
    const evenlySpaced = Array.from(
      { length: count },
      (_, index) => members[Math.floor((index * members.length) / count)],
    );
    return riemannianMean(evenlySpaced.map(({ data }) => covarianceOf(data)));
  });
}

function stackedCovariance(template: Float64Array, length: number): Reference['covarianceOf'] {
  const size = (2 * template.length) / length;
  const stacked = new Float64Array(size * length);
  return (data) => {
    stacked.set(template);
    stacked.set(data, template.length);
    const covariance = matrix(size, size);
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let time = 0; time < length; time++) total += stacked[i * length + time];
      for (let time = 0; time < length; time++) stacked[i * length + time] -= total / length;
      for (let j = 0; j <= i; j++) {
        let products = 0;
        for (let time = 0; time < length; time++)
          products += stacked[i * length + time] * stacked[j * length + time];
        covariance.data[i * size + j] = covariance.data[j * size + i] = products / length;
      }
      covariance.data[i * size + i] += RIDGE;
    }
    return covariance;
  };
}
