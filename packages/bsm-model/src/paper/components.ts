import { BsmError, type EpochInfo, type NoticeOptions } from '@bsm/core';
import { type Matrix, identity, matrix, trace } from '@bsm/numerics';
import { type SpatialFilter, xdawnFromMoments } from '@bsm/xdawn';
import { TOLERATED_RATIO } from './artefact-weight';
import { type Group, filterGroup } from './group';
import type { PaperSettings } from './options';
import type { PaperSource, PaperSummary, UserSummary } from './summary';

type Settings = Pick<PaperSettings, 'components'> & NoticeOptions;

/** The new user's spatial filter. Flat channels get no weight. */
export function userFilter(user: UserSummary, { components, onNotice }: Settings): SpatialFilter {
  const flat = user.info.channels.filter((_, channel) => isFlat(user.covariance, channel));
  if (flat.length > 0 && components === 'channels') {
    throw new BsmError('invalid-data', `There is no signal in ${flat.join(', ')}; leave flat channels out.`);
  }
  const filter = filterOf(user, user.info, components);
  if (flat.length > 0) {
    onNotice?.({ code: 'channel-left-out', channels: flat, message: `Left out ${flat.join(', ')}: flat.` });
  }
  return filter;
}

/** A source's targets in its own first `width` components, or nothing if it has fewer. */
export function sourceTargets(
  { id, summary }: PaperSource,
  info: EpochInfo,
  width: number,
  { components, onNotice }: Settings,
): Group | undefined {
  const { rows, columns } = summary.targets.sum;
  if (rows !== info.channels.length || columns !== info.length) {
    throw new BsmError(
      rows === info.channels.length ? 'preparation-mismatch' : 'channel-mismatch',
      `Source ${id} has ${rows} channels of ${columns} samples and the epochs have ${info.channels.length} of ${info.length}; prepare them alike.`,
    );
  }
  if (components === 'channels') {
    if (!info.channels.some((_, channel) => isFlat(summary.covariance, channel))) return summary.targets;
  } else if (trace(summary.covariance) > 0) {
    const { filters } = filterOf(summary, info, width);
    if (filters.rows === width) return filterGroup(summary.targets, filters);
  }
  onNotice?.({
    code: 'source-left-out',
    message: `Left out source ${id}: too many of its channels are flat.`,
  });
  return undefined;
}

/** For each component, the RMS above which an epoch counts as an artefact. */
export function componentLimits(classes: readonly Group[]): Float64Array {
  const { rows: width, columns: length } = classes[0].sum;
  return Float64Array.from({ length: width }, (_, e) => {
    const meanSquares = classes.map(({ count, scatter }) => scatter.data[e * width + e] / (count * length));
    return TOLERATED_RATIO * Math.sqrt(Math.max(...meanSquares));
  });
}

function filterOf(summary: PaperSummary, info: EpochInfo, components: Settings['components']): SpatialFilter {
  const { covariance, targets } = summary;
  if (components === 'channels') {
    return {
      channels: info.channels,
      filters: identity(covariance.rows),
      patterns: identity(covariance.rows),
    };
  }
  const { rows, columns, data } = targets.sum;
  const response = matrix(
    rows,
    columns,
    data.map((total) => total / targets.count),
  );
  return xdawnFromMoments({ info, response, covariance }, { components });
}

function isFlat({ columns, data }: Matrix, channel: number): boolean {
  return !(data[channel * columns + channel] > 0);
}
