import type { Match } from '@bsm/bsm-model';
import type { Model, Pool, Preparation } from '@bsm/pipeline';
import { percent, table } from './print';

/** How many of a model's matches are listed for a person to read; the JSON has all. */
const MATCHES_LISTED = 24;

export function poolFacts({ preparation, sources }: Pool): object {
  return {
    kind: 'pool',
    ...preparationFacts(preparation),
    channels: [...new Set(sources.flatMap(({ channels }) => channels))],
    sources: sources.map(({ id, channels, accuracy, targets, nonTargets }) => ({
      id,
      channels,
      flashes: targets + nonTargets,
      accuracy,
    })),
  };
}

export function describePool({ preparation, sources }: Pool): string {
  const rows = sources.map(({ id, channels, accuracy, targets, nonTargets }) => [
    id,
    `${channels.length}`,
    `${targets + nonTargets}`,
    percent(accuracy),
  ]);
  const heading = `A pool of ${sources.length}; ${describePreparation(preparation)}.`;
  return sources.length === 0
    ? heading
    : `${heading}\n\n${table([['source', 'channels', 'flashes', 'accuracy'], ...rows])}`;
}

export function modelFacts(model: Model): object {
  const { method, preparation, channels, keyboard, classifier } = model;
  return {
    kind: 'model',
    method,
    ...preparationFacts(preparation),
    channels,
    keyboard,
    matches: matchesOf(model),
    convergence: classifier.kind === 'linear' ? null : classifier.findings.convergence,
  };
}

export function describeModel(model: Model): string {
  const heading = `A ${model.method} model on ${model.channels.join(', ')}; ${describePreparation(model.preparation)}.`;
  const matches = [...matchesOf(model)].sort((a, b) => b.probability - a.probability);
  if (matches.length === 0) return heading;
  const rows = matches.slice(0, MATCHES_LISTED).map(({ id, probability }) => [id, percent(probability)]);
  const more = matches.length > rows.length ? `\nand ${matches.length - rows.length} less likely` : '';
  return `${heading}\n\n${table([['source', 'match'], ...rows])}${more}`;
}

function matchesOf({ classifier }: Model): readonly Match[] {
  return classifier.kind === 'linear' ? [] : classifier.findings.matches;
}

function preparationFacts({ band, rate, length }: Preparation): object {
  return { band, rate, samples: length };
}

function describePreparation({ band, rate, length }: Preparation): string {
  const filter = band ? `${band.low}-${band.high} Hz` : 'filtered as stored';
  return `epochs of ${length} samples at ${Number(rate.toFixed(2))} Hz, ${filter}`;
}
