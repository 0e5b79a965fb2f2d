import { cholesky, choleskySolve, dot, logSumExp, tabulate } from '@bsm/numerics';
import { groupOf } from '../../src/paper/group';
import { Laplace } from '../../src/paper/laplace';
import { ProjectedGroup } from '../../src/paper/likelihood';
import { findPeak } from '../../src/paper/peak';

export const range = (length) => Array.from({ length }, (_, index) => index);

/** The covariance of an epoch's flat values under matrix normal noise. */
export function noiseCovariance({ scales, rho, eta }, length) {
  const size = scales.length * length;
  return tabulate(size, size, (i, j) => {
    const [first, second] = [Math.floor(i / length), Math.floor(j / length)];
    const spatial = scales[first] * scales[second] * (first === second ? 1 : eta);
    return spatial * rho ** Math.abs((i % length) - (j % length));
  });
}

export function logNormal(values, covariance) {
  const factor = cholesky(covariance);
  const logRoot = range(values.length).reduce(
    (total, i) => total + Math.log(factor.data[i * (values.length + 1)]),
    0,
  );
  return (
    -logRoot - 0.5 * (values.length * Math.log(2 * Math.PI) + dot(values, choleskySolve(factor, values)))
  );
}

/** `count` arrays of `response` plus noise. */
export function drawData(response, noise, count, random) {
  const size = response.length;
  const { data: factor } = cholesky(noiseCovariance(noise, size / noise.scales.length));
  return range(count).map(() => {
    const white = Float64Array.from(response, () => random.normal());
    return Float64Array.from(
      response,
      (value, i) => value + dot(factor.subarray(i * size, (i + 1) * size), white),
    );
  });
}

export function project(data, width, basis) {
  const weighted = data.map((values) => ({ data: values, weight: 1 }));
  return new ProjectedGroup(groupOf(weighted, width, data[0].length / width), basis);
}

export function asEpochs(targets, nonTargets, width) {
  const channels = range(width).map((channel) => `E${channel + 1}`);
  const info = {
    rate: 32,
    start: 0,
    length: targets[0].length / width,
    channels,
    units: channels.map(() => 'µV'),
  };
  return [...targets, ...nonTargets].map((data, index) => ({
    info,
    data,
    event: { time: index, target: index < targets.length },
    artefacts: [],
  }));
}

/** A bump in each channel, flat. */
export function bump(heights, length, centre = 0.45) {
  return heights.flatMap((height) =>
    range(length).map((t) => height * Math.exp(-(((t / length - centre) / 0.15) ** 2))),
  );
}

/** Labelled epochs of 25 samples, one target in six. */
export function simulatePerson(random, { heights, targets = 40, centre = 0.45, rho = 0.7, scale = 1 }) {
  const noise = { scales: heights.map(() => scale), rho, eta: 0.3 };
  const response = bump(heights, 25, centre);
  const nothing = response.map(() => 0);
  return asEpochs(
    drawData(response, noise, targets, random),
    drawData(nothing, noise, 5 * targets, random),
    heights.length,
  );
}

/**
 * The log evidence by importance sampling. One proposal in three comes from a far wider, independent distribution, so
 * the estimate does not rest on the Laplace approximation being right.
 */
export function sampledLogEvidence(posterior, matched, random, count) {
  const peak = findPeak(posterior, matched);
  const laplace = new Laplace(posterior, peak);
  const spreads = peak.point.logs.map((_, i) =>
    i < posterior.width ? 3 / Math.sqrt(posterior.sampleCount(matched)) : 1,
  );
  const logWide = ({ logs }) =>
    range(logs.length).reduce(
      (total, i) =>
        total -
        0.5 * ((logs[i] - peak.point.logs[i]) / spreads[i]) ** 2 -
        Math.log(Math.sqrt(2 * Math.PI) * spreads[i]),
      -Math.log(100 * posterior.etaCount),
    );
  const point = posterior.guess();
  const logWeights = range(count).map(() => {
    if (random.uniform() < 2 / 3) laplace.draw(point, random);
    else {
      point.rho = random.integer(100);
      point.eta = random.integer(posterior.etaCount);
      point.logs.set(spreads.map((spread, i) => peak.point.logs[i] + spread * random.normal()));
    }
    const logProposal = logSumExp([
      Math.log(2 / 3) + laplace.logDensity(point),
      Math.log(1 / 3) + logWide(point),
    ]);
    return posterior.logDensity(point, matched) - logProposal;
  });
  return logSumExp(logWeights) - Math.log(count);
}

/** Each source's match probability, from the log weight of every set of matches. */
export function enumerateMatches(sourceCount, logWeightOf) {
  const sets = range(2 ** sourceCount).map((bits) =>
    range(sourceCount).filter((source) => (bits >> source) & 1),
  );
  const logWeights = sets.map((matched) => logWeightOf(matched));
  const logTotal = logSumExp(logWeights);
  return range(sourceCount).map((source) =>
    Math.exp(logSumExp(logWeights.filter((_, index) => sets[index].includes(source))) - logTotal),
  );
}
