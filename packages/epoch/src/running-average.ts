import {
  BsmError,
  type Epoch,
  type EpochInfo,
  isDamaged,
  type NoticeOptions,
  sameDescription,
} from '@bsm/core';
import { defer, filter, map, type OperatorFunction } from 'rxjs';
import { rejection } from './reject-artefacts';

export interface Average<Condition> {
  readonly condition: Condition;
  readonly info: EpochInfo;
  /** How many epochs it is the mean of. */
  readonly count: number;
  /** [channel][time], flat. */
  readonly data: Float64Array;
}

const MAX_CONDITIONS = 10_000;

/**
 * After each epoch, emits the mean so far of its condition. Conditions are told apart as the keys of a `Map`
 * are. An epoch with a gap or a NaN is left out, with a notice.
 *
 * @example
 * epochs$.pipe(runningAverage(({ target }) => (target ? 'rare' : 'frequent')));
 */
export function runningAverage<Event, Condition>(
  conditionOf: (event: Event) => Condition,
  { onNotice }: NoticeOptions = {},
): OperatorFunction<Epoch<Event>, Average<Condition>> {
  function isUsable(epoch: Epoch<Event>): boolean {
    if (isDamaged(epoch)) onNotice?.(rejection(epoch));
    return !isDamaged(epoch);
  }

  return (epochs$) =>
    defer(() => {
      const sums = new Map<Condition, { info: EpochInfo; count: number; total: Float64Array }>();

      function add({ info, event, data }: Epoch<Event>): Average<Condition> {
        const condition = conditionOf(event);
        const sum = sums.get(condition) ?? { info, count: 0, total: new Float64Array(data.length) };
        requireSameGrid(sum.info, info);
        if (sums.set(condition, sum).size > MAX_CONDITIONS) {
          throw new BsmError(
            'limit-exceeded',
            `There are more than ${MAX_CONDITIONS} conditions to average; name each by a string or number that its events share.`,
          );
        }
        const count = ++sum.count;
        data.forEach((value, index) => (sum.total[index] += value));
        return { condition, info, count, data: sum.total.map((total) => total / count) };
      }

      return epochs$.pipe(filter(isUsable), map(add));
    });
}

function requireSameGrid(a: EpochInfo, b: EpochInfo): void {
  if (sameDescription(a, b) && a.length === b.length && a.start === b.start) return;
  throw new BsmError(
    'preparation-mismatch',
    'Epochs with different channels or times cannot be averaged; bring them to one grid with regridEpochs.',
  );
}
