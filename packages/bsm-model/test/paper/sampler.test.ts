import { Random, logSumExp, mean, multiply, matrix } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { fitPaperModel, summariseForPaper } from '../../src/paper';
import { logMarginal, logNormaliser } from '../../src/paper/likelihood';
import { Posterior } from '../../src/paper/posterior';
import { samplePosterior } from '../../src/paper/sampler';
import { SpatialNoise } from '../../src/paper/spatial-noise';
import { ResponseBasis, gridValue, kernelBasis } from '../../src/paper/temporal';
import { asEpochs, bump, drawData, enumerateMatches, project, range, sampledLogEvidence } from './support';

const LENGTH = 10;
const targetBasis = new ResponseBasis(LENGTH, 0.2, 1.2);
const nonTargetBasis = new ResponseBasis(LENGTH, 0.3, 1.2);

/** One channel's log evidence, summed over a grid in ρ, log σ and each log ψ. It shares no approximation with the fit. */
function logEvidenceByQuadrature(classes) {
  const [sigmaStep, psiStep] = [0.03, 0.4];
  const logPsis = range(21).map((index) => -4.5 + psiStep * index);
  const noise = new SpatialNoise(1, 'shaped');
  const terms = range(100).flatMap((rho) =>
    range(60).map((index) => {
      const sigma = Math.exp(-0.7 + sigmaStep * index);
      const normaliser = logNormaliser(noise.set(Float64Array.of(sigma), 0), LENGTH, gridValue(rho));
      let term = Math.log((sigmaStep * sigma * 10) / (Math.PI * (25 + sigma ** 2)) / 100);
      for (const group of classes) {
        const { precisions } = group.basis.at(rho);
        const overPsi = logPsis.map(
          (logPsi) =>
            logMarginal(group.at(rho), precisions, noise, Math.exp(logPsi), normaliser) - logPsi ** 2 / 2,
        );
        term += logSumExp(overPsi) + Math.log(psiStep / Math.sqrt(2 * Math.PI));
      }
      return term;
    }),
  );
  return logSumExp(terms);
}

describe('match probabilities', () => {
  it('agree with enumeration of every Z on a small, ambiguous problem', () => {
    const random = new Random(1);
    const person = (height, scale, targets) => {
      const noise = { scales: [scale], rho: 0.5, eta: 0 };
      return [
        drawData(bump([height], LENGTH), noise, targets, random),
        drawData(bump([0], LENGTH), noise, 10, random),
      ];
    };
    const user = person(1, 1, 5);
    const sources = [person(1, 1.2, 24), person(0.3, 1.15, 20), person(2, 1, 24), person(1, 0.8, 20)];
    const matchPrior = 0.2;

    const own = sources.map(([targets]) => logEvidenceByQuadrature([project(targets, 1, targetBasis)]));
    const exact = enumerateMatches(sources.length, (matched) => {
      const pooled = project(
        [user[0], ...matched.map((source) => sources[source][0])].flat(),
        1,
        targetBasis,
      );
      return matched.reduce(
        (total, source) => total + Math.log(matchPrior / (1 - matchPrior)) - own[source],
        logEvidenceByQuadrature([pooled, project(user[1], 1, nonTargetBasis)]),
      );
    });
    const { matches } = fitPaperModel(
      asEpochs(...user, 1),
      sources.map((source, index) => ({
        id: `${index}`,
        summary: summariseForPaper(asEpochs(...source, 1)),
      })),
      { method: 'bsm', components: 'channels', mergeSources: false, matchPrior, sweeps: 8000 },
    ).findings;
    expect(
      exact.filter((probability) => probability > 0.1 && probability < 0.9).length,
    ).toBeGreaterThanOrEqual(3);
    matches.forEach(({ probability }, source) =>
      expect(Math.abs(probability - exact[source])).toBeLessThan(0.02),
    );
  });

  it.each(['shaped', 'independent'])(
    'agree in every chain when two pairs of sources compete (%s prior)',
    (prior) => {
      const random = new Random(2);
      const draw = (scale, count, heights = [1, -1]) =>
        drawData(bump(heights, LENGTH), { scales: [scale, scale], rho: 0.6, eta: 0.3 }, count, random);
      const classes = [project(draw(1, 4), 2, targetBasis), project(draw(1, 8, [0, 0]), 2, nonTargetBasis)];
      const groups = [0.8, 0.8, 1.25, 1.25].map((scale) => project(draw(scale, 200), 2, targetBasis));
      const logEvidence = (posterior, matched) => sampledLogEvidence(posterior, matched, random, 4000);
      const lenders = groups.map((targets) => ({
        targets,
        logWeight: -logEvidence(new Posterior([targets], [], prior), []),
      }));
      // Tilt the prior until the two pairs are about equally likely, with next to nothing in between.
      const untilted = new Posterior(classes, lenders, prior);
      const gap = logEvidence(untilted, [0, 1]) - logEvidence(untilted, [2, 3]);
      for (const source of [2, 3]) lenders[source].logWeight += (gap - 0.5) / 2;
      const posterior = new Posterior(classes, lenders, prior);
      expect(logEvidence(posterior, [0])).toBeLessThan(logEvidence(posterior, [0, 1]) - 15);

      const exact = enumerateMatches(4, (matched) => logEvidence(posterior, matched));
      const sample = samplePosterior(posterior, { chains: 4, burnIn: 200, sweeps: 12000 }, random, () => {});
      expect(exact[0]).toBeCloseTo(0.62, 1);
      expect(sample.convergence.converged).toBe(true);
      for (const chain of sample.matchProbabilities) {
        exact.forEach((probability, source) =>
          expect(Math.abs(chain[source] - probability)).toBeLessThan(0.05),
        );
      }
    },
  );
});

it.each(['shaped', 'independent'])(
  'bands cover the truth 19 times in 20 on data drawn from the %s prior',
  (prior) => {
    const random = new Random(5);
    const anyNoise = () => ({
      scales: range(2).map(() => 5 * Math.tan((Math.PI / 2) * random.uniform())),
      rho: gridValue(random.integer(100)),
      eta: gridValue(random.integer(100)),
    });
    const anyResponse = ({ scales, eta }, lengthScale) => {
      const basis = kernelBasis(LENGTH, lengthScale, 1.2);
      const psi = Math.exp(random.normal());
      const shape = prior === 'shaped' ? { scales, eta, rho: 0 } : { scales: [1, 1], eta: 0, rho: 0 };
      const [coefficients] = drawData(new Array(2 * basis.rows).fill(0), shape, 1, random);
      return multiply(matrix(2, basis.rows, coefficients), basis).data.map((value) => psi * value);
    };
    const anyPerson = () => {
      const noise = anyNoise();
      return { noise, target: anyResponse(noise, 0.2), nonTarget: anyResponse(noise, 0.3) };
    };
    const record = ({ noise, target, nonTarget }) =>
      asEpochs(drawData(target, noise, 6, random), drawData(nonTarget, noise, 12, random), 2);

    const coverage = { target: [], nonTarget: [] };
    for (const seed of range(200)) {
      const user = anyPerson();
      const sources = range(2).map((index) => ({
        id: `${index}`,
        summary: summariseForPaper(record(random.uniform() < 0.5 ? user : anyPerson())),
      }));
      const settings = {
        method: 'bsm',
        components: 'channels',
        mergeSources: false,
        matchPrior: 0.5,
        chains: 1,
        burnIn: 100,
        sweeps: 400,
      };
      const { responses } = fitPaperModel(record(user), sources, {
        ...settings,
        coefficientPrior: prior,
        seed,
      }).findings;
      for (const [name, { lower, upper }] of Object.entries(responses)) {
        coverage[name].push(
          ...user[name].map((truth, i) => Number(truth >= lower.data[i] && truth <= upper.data[i])),
        );
      }
    }
    // Points of one curve are correlated, which makes the standard error about 0.006.
    expect(Math.abs(mean(coverage.target) - 0.95)).toBeLessThan(0.018);
    expect(Math.abs(mean(coverage.nonTarget) - 0.95)).toBeLessThan(0.018);
  },
);
