import { fitSwlda, fitToeplitzLda } from '@bsm/baselines';
import {
  congruence,
  dot,
  identity,
  matrix,
  multiplyTransposed,
  Random,
  symmetricEigen,
  tabulate,
} from '@bsm/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import pyriemann from '../../../test/fixtures/pyriemann.json';
import { largestDifference } from '../../../test/support/signals';
import { centroidDistances, referenceFor } from '../src/centroids';
import { geodesic, riemannianMean, squaredDistanceFrom } from '../src/riemann';
import { SmallEigen } from '../src/small-eigen';
import numpy from './numpy.json';

const [own, source] = [pyriemann.new, pyriemann.source].map(({ epochs, labels }) =>
  epochs.map((epoch, index) => ({ data: Float64Array.from(epoch.flat()), target: labels[index] === 1 })),
);

describe('the linear methods', () => {
  const info = { rate: 16, length: 12, start: 0, channels: ['A', 'B', 'C', 'D'], units: [] };
  const epochs = [...own, ...source].map(({ data, target }, time) => ({
    info,
    data,
    event: { time, target },
    artefacts: [],
  }));

  it.each([
    ['swlda', fitSwlda],
    ['toeplitzLda', fitToeplitzLda],
  ])('%s agrees with NumPy', (name, fit) => {
    const { weights } = fit(epochs);
    expect(
      largestDifference(
        weights.map((weight) => weight / Math.sqrt(dot(weights, weights))),
        numpy[name],
      ),
    ).toBeLessThan(1e-7);
  });

  it('swLDA removes a feature that later ones make needless', () => {
    const random = new Random(1);
    const examples = Array.from({ length: 400 }, (_, time) => {
      const [a, b] = [random.normal(), random.normal()];
      const data = Float64Array.of(a + b + 0.6 * random.normal(), a, b);
      return {
        info: { ...info, channels: ['A'], length: 3 },
        data,
        event: { time, target: a + b > 0 },
        artefacts: [],
      };
    });
    const used = (maxFeatures) =>
      Array.from(fitSwlda(examples, { maxFeatures }).weights, (weight) => weight !== 0);
    expect(used(1)).toEqual([true, false, false]);
    expect(used(3)).toEqual([false, true, true]);
  });

  it('swLDA keeps to its limit on features, and takes one even if none is significant', () => {
    const count = (options) => fitSwlda(epochs, options).weights.filter((weight) => weight !== 0).length;
    expect([count({ maxFeatures: 3 }), count({ enter: 1e-200 })]).toEqual([3, 1]);
  });
});

describe('MDWM', () => {
  const settings = { length: 12, ownWeight: 0.5, maxEpochs: 1500 };
  const reference = referenceFor(own, source, settings);

  it("has pyRiemann's covariance", () => {
    expect(
      largestDifference(reference.covarianceOf(own[0].data).data, pyriemann.firstCovariance.flat()),
    ).toBeLessThan(1e-6);
  });

  it("has pyRiemann's distances", () => {
    const distancesOf = centroidDistances(own, reference, settings);
    const distances = own.slice(0, 6).flatMap(({ data }) => distancesOf(data).map(Math.sqrt));
    expect(largestDifference(distances, pyriemann.mdwmDistances.flat())).toBeLessThan(1e-4);
  });
});

describe('the geometry of covariances', () => {
  const random = new Random(1);
  const square = (size) => tabulate(size, size, () => random.normal());
  const covariance = () => ((factor) => multiplyTransposed(factor, factor))(square(5));

  it('puts the mean of two halfway between them', () => {
    const [a, b] = [covariance(), covariance()];
    expect(Math.sqrt(squaredDistanceFrom(geodesic(a, b, 0.5))(riemannianMean([a, b])))).toBeLessThan(1e-4);
  });

  it('does not depend on how channels are mixed, even for widely scattered matrices', () => {
    const mixing = square(5);
    const matrices = Array.from({ length: 30 }, covariance);
    const mixedMean = riemannianMean(matrices.map((each) => congruence(mixing, each)));
    expect(
      Math.sqrt(squaredDistanceFrom(mixedMean)(congruence(mixing, riemannianMean(matrices)))),
    ).toBeLessThan(2e-4);
  });

  it('solves eigenproblems as ml-matrix does, with zeros and repeated values too', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 20 }), fc.constantFrom(0, 0.1, 0.3, 1), (size, density) => {
        const half = tabulate(size, size, () => (random.uniform() < density ? random.integer(5) - 2 : 0));
        const a = tabulate(size, size, (i, j) => half.data[Math.max(i, j) * size + Math.min(i, j)]);
        const eigen = new SmallEigen(size);
        eigen.solve(a.data.slice(), true);
        const vectors = matrix(size, size, eigen.vectors);
        const diagonal = tabulate(size, size, (i, j) => (i === j ? eigen.values[i] : 0));
        expect(largestDifference(congruence(vectors, a).data, diagonal.data)).toBeLessThan(1e-11);
        expect(
          largestDifference(multiplyTransposed(vectors, vectors).data, identity(size).data),
        ).toBeLessThan(1e-12);
        expect(largestDifference(eigen.values.toSorted().reverse(), symmetricEigen(a).values)).toBeLessThan(
          1e-11,
        );
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
