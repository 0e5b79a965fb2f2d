import { BsmError, type Epoch, type Labelled, type NoticeOptions, isDamaged } from '@bsm/core';
import { averageResponse, leastSquaresResponse } from './responses';
import { signalCovariance } from './signal-covariance';
import type { SpatialFilter } from './spatial-filter';
import { xdawnFromMoments } from './xdawn-from-moments';

export interface XdawnOptions extends NoticeOptions {
  /** How many components to keep; 2 by default. There are fewer if the signal's rank is lower. */
  readonly components?: number;
  /** `average` by default. `least-squares` undoes the overlap of neighbouring events, and needs their times. */
  readonly response?: 'average' | 'least-squares';
}

const RESPONSES = { average: averageResponse, 'least-squares': leastSquaresResponse };

/**
 * Finds the mixtures of channels in which the response to a target stands out most. Each has unit variance, and a
 * target response that is positive on average from 250 to 500 ms. Damaged epochs are left out.
 *
 * @example
 * const { filters, patterns } = fitXdawn(labelledEpochs, { components: 2 });
 */
export function fitXdawn(
  epochs: readonly Epoch<Labelled>[],
  { components = 2, response = 'average', onNotice }: XdawnOptions = {},
): SpatialFilter {
  if (!Object.hasOwn(RESPONSES, response)) {
    throw new BsmError('invalid-option', `response must be 'average' or 'least-squares', not '${response}'.`);
  }
  const whole = epochs.filter((epoch) => !isDamaged(epoch) && epoch.data.every(Number.isFinite));
  if (whole.length < epochs.length) {
    const message = `Left ${epochs.length - whole.length} damaged epochs of ${epochs.length} out of the xDAWN fit.`;
    onNotice?.({ code: 'rejected-epoch', message });
  }
  if (!whole.some(({ event }) => event.target)) {
    throw new BsmError('missing-labels', 'No whole epoch is marked as a target; fit xDAWN on labelled data.');
  }
  requireOneLayout(whole);
  const filter = xdawnFromMoments(
    { info: whole[0].info, response: RESPONSES[response](whole), covariance: signalCovariance(whole) },
    { components },
  );
  if (filter.filters.rows < components) {
    const message = `The signal has rank ${filter.filters.rows}, so xDAWN gives that many components and not ${components}.`;
    onNotice?.({ code: 'assumption', message });
  }
  return filter;
}

function requireOneLayout(epochs: readonly Epoch<unknown>[]): void {
  const { channels, length, rate, start } = epochs[0].info;
  for (const { info, data } of epochs) {
    if (info.channels.length !== channels.length || info.channels.some((name, i) => name !== channels[i])) {
      throw new BsmError(
        'channel-mismatch',
        'The epochs differ in their channels; pick the same ones from all.',
      );
    }
    if (info.rate !== rate || info.start !== start || data.length !== channels.length * length) {
      throw new BsmError(
        'preparation-mismatch',
        'The epochs differ in rate, start or length; cut them all alike.',
      );
    }
  }
}
