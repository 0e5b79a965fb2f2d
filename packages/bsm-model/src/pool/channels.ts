import { BsmError, type NoticeOptions, channelIndices, commonChannels } from '@bsm/core';
import { submatrix } from '@bsm/numerics';
import type { Estimate } from '../graded/experience';
import { selectPaperChannels } from '../paper';
import type { Source } from './source';

/** Fewer shared channels than this are too few, unless one of the two caps has no more. */
const LEAST_SHARED = 3;

/**
 * Which of a user's channels to borrow through, in the user's order and spelling. Where the sources' caps differ it
 * weighs channels against the sources that have them all, and a doubling of the sources counts for less and less.
 *
 * @example
 * sharedChannels(sources, ['Fz', 'Cz', 'Pz', 'Fp1']); // ['Fz', 'Cz', 'Pz']
 */
export function sharedChannels(sources: readonly Source[], channels: readonly string[]): string[] {
  if (sources.length === 0) return [...channels];
  const caps = new Map<string, { names: string[]; sources: number }>();
  for (const source of sources) {
    const names = commonChannels(channels, source.channels);
    if (names.length < Math.max(1, Math.min(LEAST_SHARED, channels.length, source.channels.length))) continue;
    const key = JSON.stringify(names);
    caps.set(key, { names, sources: (caps.get(key)?.sources ?? 0) + 1 });
  }
  if (caps.size === 0) throw tooFewShared(sources, channels);

  // Each cap is a candidate, and so is what the commonest one, two, three... have in common.
  const commonestFirst = [...caps.values()].sort((a, b) => b.sources - a.sources);
  const candidates = commonestFirst.map(({ names }) => names);
  let common = candidates[0];
  for (const { names } of commonestFirst) {
    const narrower = common.filter((name) => names.includes(name));
    if (narrower.length >= LEAST_SHARED && narrower.length < common.length)
      candidates.push((common = narrower));
  }
  const worth = (candidate: readonly string[]): number => {
    const lenders = commonestFirst.filter(({ names }) => candidate.every((name) => names.includes(name)));
    const count = lenders.reduce((total, cap) => total + cap.sources, 0);
    return Math.log(1 + candidate.length) * (1 - 1 / (count + 2));
  };
  const worths = candidates.map(worth);
  return candidates[worths.indexOf(Math.max(...worths))];
}

/**
 * The sources that have all of `channels`, cut down to those, in that order. It is an error if none has them.
 *
 * @example
 * const usable = sourcesOn(sources, sharedChannels(sources, capChannels), { onNotice: console.warn });
 */
export function sourcesOn(
  sources: readonly Source[],
  channels: readonly string[],
  { onNotice }: NoticeOptions = {},
): Source[] {
  const hasAll = (source: Source): boolean =>
    commonChannels(channels, source.channels).length === channels.length;
  const usable = sources.filter(hasAll);
  if (channels.length === 0 || (usable.length === 0 && sources.length > 0)) {
    throw new BsmError(
      'channel-mismatch',
      `No source has all of ${channels.join(', ') || 'an empty list of channels'} (the pool has ${poolChannels(sources)}); use the channels that sharedChannels gives.`,
    );
  }
  if (usable.length < sources.length) {
    const ids = sources.filter((source) => !hasAll(source)).map(({ id }) => id);
    const message = `Left out, because they lack some of ${channels.join(', ')}: the sources ${ids.join(', ')}.`;
    onNotice?.({ code: 'source-left-out', message });
  }
  return usable.map((source) => narrow(source, channels));
}

function narrow(source: Source, channels: readonly string[]): Source {
  const indices = channelIndices(source.channels, channels);
  const isWhole =
    indices.length === source.channels.length && indices.every((index, position) => index === position);
  if (isWhole) return { ...source, channels: [...channels] };
  const { covariance, response, change } = source.graded;
  const pick = ({ values, precision }: Estimate): Estimate => ({
    values: submatrix(values, indices),
    precision,
  });
  return {
    ...source,
    channels: [...channels],
    graded: {
      covariance: submatrix(covariance, indices, indices),
      response: pick(response),
      change: pick(change),
    },
    paper: selectPaperChannels(source.paper, indices),
  };
}

function tooFewShared(sources: readonly Source[], channels: readonly string[]): BsmError {
  return new BsmError(
    'channel-mismatch',
    `The signal (${channels.join(', ')}) and the pool (${poolChannels(sources)}) have too few channels in common; use a pool recorded with at least ${Math.min(LEAST_SHARED, channels.length)} of the same electrodes, or none.`,
  );
}

function poolChannels(sources: readonly Source[]): string {
  return [...new Set(sources.flatMap(({ channels }) => channels))].join(', ');
}
