import { BsmError, type Epoch, type Labelled } from '@bsm/core';
import { Random, mean } from '@bsm/numerics';
import type { Convergence, Match } from '../findings';
import { componentLimits, sourceTargets, userFilter } from './components';
import { bandOf, drawRules, linearRule, meanNoise } from './estimates';
import { filterGroup } from './group';
import { type SourceCluster, clusterSources } from './lenders';
import { ProjectedGroup } from './likelihood';
import type { PaperModel } from './model';
import { type PaperOptions, type PaperSettings, settingsFrom } from './options';
import { Posterior } from './posterior';
import { responseLogOdds } from './response-check';
import { type Sample, samplePosterior } from './sampler';
import { type PaperSource, summariseUser } from './summary';
import { ResponseBasis } from './temporal';

/** How many posterior draws the `average` prediction keeps. */
const PREDICTION_DRAWS = 100;

/** The share of the progress given to the first of BSM-Mixture's two fits. */
const BORROWING_SHARE = 0.8;

/**
 * Fits Bayesian Signal Matching as Ma, Huggins and Kang published it. The sources must be on the epochs' channels and
 * time grid. Damaged epochs are left out, and artefacts count for less.
 *
 * @example
 * const model = fitPaperModel(calibrationEpochs, [{ id: 'ann', summary: summariseForPaper(annsEpochs) }]);
 */
export function fitPaperModel(
  epochs: readonly Epoch<Labelled>[],
  sources: readonly PaperSource[],
  options: PaperOptions = {},
): PaperModel {
  const settings = settingsFrom(options);
  const { method, lengthScale, gamma, coefficientPrior, onNotice } = settings;
  const random = new Random(settings.seed);
  const report = reporter(settings);
  report(0);

  const user = summariseUser(epochs, settings);
  const { channels, rate, length, start } = user.info;
  const { filters, patterns } = userFilter(user, settings);
  const targetBasis = new ResponseBasis(length, lengthScale.target, gamma);
  const classes = [
    new ProjectedGroup(filterGroup(user.targets, filters), targetBasis),
    new ProjectedGroup(
      filterGroup(user.nonTargets, filters),
      new ResponseBasis(length, lengthScale.nonTarget, gamma),
    ),
  ];
  const candidates = (method === 'bsm-reference' ? [] : sources).flatMap((source) => {
    const targets = sourceTargets(source, user.info, filters.rows, settings);
    return targets ? [{ id: source.id, targets }] : [];
  });
  const clusters = clusterSources(
    candidates.map(({ targets }) => targets),
    targetBasis,
    settings,
  );

  // The reference has its own generator, so that BSM-Mixture falls back to the very model that BSM-Reference gives.
  const [referenceRandom, borrowingRandom] = [random.fork(), random.fork()];
  const split = candidates.length === 0 ? 0 : method === 'bsm' ? 1 : BORROWING_SHARE;
  const samples: Sample[] = [];
  const borrowing = new Posterior(classes, clusters, coefficientPrior);
  if (candidates.length > 0) {
    samples.push(samplePosterior(borrowing, settings, borrowingRandom, (share) => report(split * share)));
  }
  const matches = candidates.map(({ id }, source): Match => {
    const cluster = clusters.findIndex(({ members }) => members.includes(source));
    const byChain = samples[0].matchProbabilities.map((probabilities) => probabilities[cluster]);
    return { id, probability: mean(byChain), byChain };
  });
  const borrows =
    method === 'bsm'
      ? matches.length > 0
      : isWorthBorrowing(borrowing, classes[0], clusters, matches, settings);
  if (!borrows) {
    const posterior = new Posterior(classes, [], coefficientPrior);
    samples.push(
      samplePosterior(posterior, settings, referenceRandom, (share) => report(split + (1 - split) * share)),
    );
  }

  const convergence = worstOf(samples.map((sample) => sample.convergence));
  if (!convergence.converged) onNotice?.({ code: 'not-converged', message: describe(convergence) });
  const { draws } = samples[samples.length - 1];
  const responses = { target: bandOf(draws, 0), nonTarget: bandOf(draws, 1) };
  report(1);
  return {
    kind: 'paper',
    method,
    borrows,
    channels: [...channels],
    rate,
    length,
    start,
    limits: componentLimits(classes.map(({ group }) => group)),
    plugIn: linearRule(responses.target.mean, responses.nonTarget.mean, meanNoise(draws)),
    draws: settings.prediction === 'average' ? drawRules(draws, PREDICTION_DRAWS) : [],
    findings: { matches, responses, filters, patterns, convergence },
  };
}

/** BSM-Mixture's choice between BSM and BSM-Reference. */
function isWorthBorrowing(
  posterior: Posterior,
  targets: ProjectedGroup,
  clusters: readonly SourceCluster[],
  matches: readonly Match[],
  { matchThreshold, checkResponses, coefficientPrior, onNotice }: PaperSettings,
): boolean {
  const isLikely = ({ probability }: Match): boolean => probability > matchThreshold;
  const isWorth = clusters.some(
    ({ members }, lender) =>
      isLikely(matches[members[0]]) &&
      (!checkResponses || responseLogOdds(posterior, targets, lender, coefficientPrior) > 0),
  );
  const refused = isWorth ? [] : matches.filter(isLikely).map(({ id }) => id);
  if (refused.length > 0) {
    const message = `Did not borrow from ${refused.join(', ')}: the noise matches the user's, but the response does not.`;
    onNotice?.({ code: 'source-left-out', message });
  }
  return isWorth;
}

function reporter({ onProgress, signal }: PaperSettings): (share: number) => void {
  return (share) => {
    onProgress?.(share);
    if (signal?.aborted) throw new BsmError('cancelled', 'The fit was cancelled.', { cause: signal.reason });
  };
}

function worstOf(all: readonly Convergence[]): Convergence {
  return {
    rHat: Math.max(...all.map(({ rHat }) => rHat)),
    effectiveSamples: Math.min(...all.map(({ effectiveSamples }) => effectiveSamples)),
    converged: all.every(({ converged }) => converged),
  };
}

function describe({ rHat, effectiveSamples }: Convergence): string {
  return `The chains have not converged (R-hat ${rHat.toFixed(3)}, ${Math.round(effectiveSamples)} effective samples), so match probabilities and bands are rough; run more sweeps.`;
}
