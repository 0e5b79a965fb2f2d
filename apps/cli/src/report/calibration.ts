import type { LinearModel } from '@bsm/baselines';
import type { Findings, Source } from '@bsm/bsm-model';
import { channelIndices, isDamaged } from '@bsm/core';
import { mean, tabulate } from '@bsm/numerics';
import type { FitJob, Model } from '@bsm/pipeline';
import { matchProbabilities, responseBands, responseLegend, scalpMaps } from '@bsm/speller/plots';
import { counted } from '../output/counted';
import { percent } from '../output/print';
import { averageOf, sourceResponse } from './averages';
import { Page } from './page';

const MOST_SOURCES_DRAWN = 48;
const MOST_CHANNELS_DRAWN = 64;
const WEIGHT_WINDOWS = 4;

export function calibrationReport(user: string, model: Model, job: FitJob): Page {
  const { method, channels, preparation, classifier } = model;
  const { band, rate, length } = preparation;
  const findings = classifier.kind === 'linear' ? undefined : classifier.findings;
  const page = new Page('Calibration', user, {
    Method: method,
    Flashes: `${job.epochs.length}`,
    Channels: `${channels.length}`,
    Epochs: `${length} samples at ${Number(rate.toFixed(2))} Hz`,
    Band: band ? `${band.low}–${band.high} Hz` : 'As stored',
    ...(findings && { Sources: `${findings.matches.length}` }),
    ...(findings?.convergence.converged === false && { Warning: 'The chains did not converge' }),
  });

  if (classifier.kind === 'linear') addWeights(page, classifier, model);
  if (findings) {
    addResponses(page, findings, model);
    addMaps(page, findings, model);
    addMatches(page, findings, fallbackOf(model));
    addSources(page, findings, job.pool?.sources ?? []);
  }
  addAverages(page, job, model);
  return page;
}

function addResponses(page: Page, { responses }: Findings, { preparation }: Model): void {
  page.section(
    "The user's responses",
    'Posterior means with 95% credible bands, in the leading spatial components. The further the two curves part, the easier spelling is.',
    responseBands({ responses, rate: preparation.rate }, page.frame),
  );
}

function addMaps(page: Page, { patterns, filters }: Findings, { channels }: Model): void {
  page.section(
    'Patterns and filters',
    'A pattern shows where a component appears on the scalp. A filter is the weighting that extracts it, and also cancels noise, so it is harder to read.',
    scalpMaps({ channels, weights: patterns, name: 'Pattern' }, page.frame),
    scalpMaps({ channels, weights: filters, name: 'Filter' }, page.frame),
  );
}

/** Says so if BSM-Mixture had sources and chose to do without them. */
function fallbackOf({ classifier }: Model): string | undefined {
  return classifier.kind === 'paper' && !classifier.borrows && classifier.findings.matches.length > 0
    ? "No source is both a likely match and alike in its response, so the model rests on the user's own data, as bsm-reference does."
    : undefined;
}

function addMatches(page: Page, { matches, convergence }: Findings, fallback: string | undefined): void {
  const { rHat, effectiveSamples, converged } = convergence;
  const chains = Math.max(0, ...matches.map(({ byChain }) => byChain.length));
  const header = ['Source', 'Overall', ...Array.from({ length: chains }, (_, chain) => `Chain ${chain + 1}`)];
  const rows = matches.map(({ id, probability, byChain }) => [
    id,
    ...[probability, ...byChain].map((share) => percent(share, 1)),
  ]);
  const diagnostics = `The worst split R-hat is ${rHat.toFixed(3)}, and the least effective sample size is ${Math.round(effectiveSamples)}.`;
  page.section(
    'Matches and convergence',
    'How likely each source is to match the user. Chains start apart, so their agreement shows that the sampler ran long enough.',
    fallback && page.element('div', fallback),
    matchProbabilities(matches, page.frame),
    converged
      ? page.element('div', `Converged. ${diagnostics}`)
      : page.warning(`Not converged, so these figures may change with the seed. ${diagnostics}`),
    matches.length > 0 ? page.details('As a table', page.table(undefined, header, rows)) : undefined,
  );
}

function addSources(page: Page, { matches }: Findings, sources: readonly Source[]): void {
  const drawn = [...matches]
    .sort((a, b) => b.probability - a.probability)
    .slice(0, MOST_SOURCES_DRAWN)
    .flatMap(({ id, probability }) => {
      const source = sources.find((candidate) => candidate.id === id);
      return source ? [{ ...source, probability, target: sourceResponse(source) }] : [];
    });
  if (drawn.length === 0) return;
  const range = [
    Math.min(...drawn.map(({ target }) => Math.min(...target.lower.data))),
    Math.max(...drawn.map(({ target }) => Math.max(...target.upper.data))),
  ] as const;
  const cells = drawn.map(({ id, probability, accuracy, target, rate }) => ({
    title: id,
    detail: `Match ${percent(probability)} · own accuracy ${percent(accuracy)}`,
    draw: (frame: Page['frame']) =>
      responseBands({ responses: { target }, rate, range, titles: [id], compact: true }, frame),
  }));
  const selection =
    matches.length > drawn.length
      ? `These are the likeliest ${drawn.length} of ${matches.length}.`
      : 'The likeliest match comes first.';
  page.section(
    "The sources' responses",
    `Each source's average target with its 95% band, in its own first xDAWN component, against milliseconds after the flash. ${selection}`,
    page.grid(cells),
  );
}

function addWeights(
  page: Page,
  { channels, weights }: LinearModel,
  { preparation: { rate, length } }: Model,
): void {
  const count = Math.min(WEIGHT_WINDOWS, length);
  const edge = (window: number): number => Math.round((window * length) / count);
  const means = tabulate(count, channels.length, (window, channel) =>
    mean(weights.subarray(channel * length + edge(window), channel * length + edge(window + 1))),
  );
  const milliseconds = (window: number): number => Math.round((1000 * edge(window)) / rate);
  const titles = Array.from(
    { length: count },
    (_, window) => `${milliseconds(window)}–${milliseconds(window + 1)} ms`,
  );
  page.section(
    'Weights',
    "The classifier's weights, averaged over stretches of the epoch. They also cancel noise, so they do not show where the response is.",
    scalpMaps({ channels, weights: means, name: 'Weights', titles }, page.frame),
  );
}

function addAverages(page: Page, { epochs }: FitJob, { channels, preparation }: Model): void {
  const [targets, nonTargets] = [true, false].map((target) =>
    epochs.filter((epoch) => epoch.event.target === target && !isDamaged(epoch)),
  );
  if (targets.length < 2 || nonTargets.length < 2) return;
  const shown = channels.slice(0, MOST_CHANNELS_DRAWN);
  const cells = channelIndices(epochs[0].info.channels, shown).map((channel, position) => {
    const responses = { target: averageOf(targets, [channel]), nonTarget: averageOf(nonTargets, [channel]) };
    const title = shown[position];
    const draw = (frame: Page['frame']): HTMLElement =>
      responseBands({ responses, rate: preparation.rate, titles: [title], compact: true }, frame);
    return { title, draw };
  });
  const selection = shown.length < channels.length ? ` These are the first ${shown.length} channels.` : '';
  page.section(
    'What was recorded',
    `Plain averages of the user's ${counted(targets.length, 'target')} and ${counted(nonTargets.length, 'non-target')}, in the recording's units against milliseconds after the flash. A very wide band points to an artefact or a poor contact.${selection}`,
    responseLegend(page.frame),
    page.grid(cells),
  );
}
