import {
  Random,
  choleskySolve,
  cholesky,
  dot,
  matrix,
  mean,
  multiply,
  row,
  tabulate,
  transpose,
  variance,
} from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { linearRule } from '../../src/paper/estimates';
import { Laplace } from '../../src/paper/laplace';
import { findPeak } from '../../src/paper/peak';
import { Posterior } from '../../src/paper/posterior';
import { ResponseBasis, kernelBasis } from '../../src/paper/temporal';
import { bump, drawData, logNormal, noiseCovariance, project, range, sampledLogEvidence } from './support';

const LENGTH = 7;

/** The covariance of a response's flat values, written out. */
function responseCovariance({ scales, eta }, psi, lengthScale, prior) {
  const basis = kernelBasis(LENGTH, lengthScale, 1.2);
  const kernel = multiply(transpose(basis), basis);
  return tabulate(scales.length * LENGTH, scales.length * LENGTH, (i, j) => {
    const [first, second] = [Math.floor(i / LENGTH), Math.floor(j / LENGTH)];
    const shaped = scales[first] * scales[second] * (first === second ? 1 : eta);
    const spatial = prior === 'shaped' ? shaped : Number(first === second);
    return psi ** 2 * spatial * kernel.data[(i % LENGTH) * LENGTH + (j % LENGTH)];
  });
}

/** All of a group's values as one normal vector: they share a response, and each epoch has its own noise. */
function denseLogDensity(data, noise, response) {
  const size = response.rows;
  const own = noiseCovariance(noise, LENGTH);
  const covariance = tabulate(data.length * size, data.length * size, (i, j) => {
    const at = (i % size) * size + (j % size);
    return response.data[at] + (Math.floor(i / size) === Math.floor(j / size) ? own.data[at] : 0);
  });
  return logNormal(
    data.flatMap((values) => [...values]),
    covariance,
  );
}

describe('the kernel basis', () => {
  it.each([25, 35])("keeps 12 and 9 functions of the paper's kernels at %i samples", (length) => {
    expect([0.2, 0.3].map((scale) => kernelBasis(length, scale, 1.2).rows)).toEqual([12, 9]);
  });
});

describe.each(['shaped', 'independent'])('with the %s prior', (prior) => {
  describe.each([1, 2, 4])('and %i channels', (width) => {
    const random = new Random(width);
    const anyData = (count) =>
      range(count).map(() => Float64Array.from(range(width * LENGTH), () => 2 * random.normal() + 1));
    const [targets, nonTargets, lent, unlent] = [3, 4, 2, 2].map(anyData);
    const basis = new ResponseBasis(LENGTH, 0.2, 1.2);
    const posterior = new Posterior(
      [project(targets, width, basis), project(nonTargets, width, new ResponseBasis(LENGTH, 0.3, 1.2))],
      [unlent, lent].map((data, index) => ({ targets: project(data, width, basis), logWeight: 3 + index })),
      prior,
    );
    const anyPoint = () => ({
      rho: random.integer(100),
      eta: random.integer(posterior.etaCount),
      logs: Float64Array.from(range(width + 2), () => 0.5 * random.normal()),
    });

    it('the collapsed density equals a dense multivariate normal', () => {
      for (const point of range(8).map(anyPoint)) {
        const noise = posterior.noiseAt(point);
        const logPsis = [...point.logs.subarray(width)];
        const logPrior = [
          ...[...noise.scales].map((sigma) => Math.log(((2 * 5) / (Math.PI * (25 + sigma ** 2))) * sigma)),
          ...logPsis.map((logPsi) => logNormal([logPsi], matrix(1, 1, Float64Array.of(1)))),
          -Math.log(width > 1 ? 100 * 100 : 100),
        ].reduce((a, b) => a + b);
        const dense =
          denseLogDensity(
            [...targets, ...lent],
            noise,
            responseCovariance(noise, Math.exp(logPsis[0]), 0.2, prior),
          ) + denseLogDensity(nonTargets, noise, responseCovariance(noise, Math.exp(logPsis[1]), 0.3, prior));
        expect(posterior.logDensity(point, [1])).toBeCloseTo(dense + logPrior + 4, 7);
      }
    });

    it('the odds of a match are a ratio of those densities', () => {
      const point = anyPoint();
      const odds = [];
      const matched = posterior.revisitMatches(
        point,
        [1],
        (source, logOdds) => odds.push(logOdds) && source === 0,
      );
      const density = (sources) => posterior.logDensity(point, sources);
      expect(matched).toEqual([0]);
      expect(odds[0]).toBeCloseTo(density([0, 1]) - density([1]), 8);
      expect(odds[1]).toBeCloseTo(density([0, 1]) - density([0]), 8);
    });

    it('responses are drawn from the dense conditional normal', () => {
      const point = anyPoint();
      const noise = posterior.noiseAt(point);
      const response = responseCovariance(noise, Math.exp(point.logs[width]), 0.2, prior);
      const size = response.rows;
      const own = noiseCovariance(noise, LENGTH);
      const ofAverage = cholesky(
        tabulate(size, size, (i, j) => response.data[i * size + j] + own.data[i * size + j] / 3),
      );
      const average = range(size).map((i) => mean(targets.map((values) => values[i])));
      const draws = range(3000).map(() => posterior.drawResponses(point, [], random)[0]);
      for (const i of range(size)) {
        const gain = choleskySolve(ofAverage, row(response, i));
        const spread = response.data[i * size + i] - dot(gain, row(response, i));
        expect(draws[0].mean.data[i]).toBeCloseTo(dot(gain, average), 8);
        expect(Math.abs(variance(draws.map(({ draw }) => draw.data[i])) / spread - 1)).toBeLessThan(0.12);
      }
    });
  });

  it.each([
    { heights: [1], count: 20, eta: 0 },
    { heights: [1, -0.5], count: 100, eta: 0 },
    { heights: [0, 0], count: 30, eta: 0.6 },
    { heights: [2, 1, 0.5], count: 500, eta: 0.3 },
  ])("Laplace's evidence agrees with importance sampling for %j", ({ heights, count, eta }) => {
    const random = new Random(count);
    const data = drawData(
      bump(heights, 25),
      { scales: heights.map((_, e) => 1 + e), rho: 0.85, eta },
      count,
      random,
    );
    const posterior = new Posterior(
      [project(data, heights.length, new ResponseBasis(25, 0.2, 1.2))],
      [],
      prior,
    );
    const { logEvidence } = new Laplace(posterior, findPeak(posterior, []));
    expect(Math.abs(logEvidence - sampledLogEvidence(posterior, [], random, 8000))).toBeLessThan(0.1);
  });
});

it('the linear rule is the log ratio of two dense normal densities', () => {
  const random = new Random(1);
  const [target, nonTarget, epoch] = range(3).map(() => tabulate(3, LENGTH, () => random.normal()));
  const noise = { scales: Float64Array.of(1, 2, 0.5), rho: 0.8, eta: 0.4 };
  const density = (response) =>
    logNormal(
      epoch.data.map((value, i) => value - response.data[i]),
      noiseCovariance(noise, LENGTH),
    );
  const { weights, offset } = linearRule(target, nonTarget, noise);
  expect(dot(weights, epoch.data) + offset).toBeCloseTo(density(target) - density(nonTarget), 9);
});
