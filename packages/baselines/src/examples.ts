import { BsmError, type Epoch, type EpochInfo, findChannel, isDamaged, type Labelled } from '@bsm/core';
import { addScaled } from '@bsm/numerics';

export interface Example {
  /** [channel][time], flat. */
  readonly data: Float64Array;
  readonly target: boolean;
}

export interface Layout {
  readonly channels: readonly string[];
  /** Samples in each channel. */
  readonly length: number;
}

/** One to learn from and one to check on. */
const LEAST_PER_CLASS = 2;

/** The undamaged epochs, which must have the given layout. */
export function examplesOf(epochs: readonly Epoch<Labelled>[], layout: Layout): Example[] {
  const check = layoutCheck(layout);
  return epochs
    .filter((epoch) => !isDamaged(epoch))
    .map(({ info, data, event: { target } }) => {
      check(info);
      if (typeof target !== 'boolean') {
        throw new BsmError(
          'missing-labels',
          'An epoch is not marked as target or non-target; calibrate on labelled data.',
        );
      }
      if (!data.every(Number.isFinite)) {
        throw new BsmError(
          'invalid-data',
          'An epoch holds NaN or infinite values; leave it out, or mark it non-finite.',
        );
      }
      return { data, target };
    });
}

/** The layout and examples of a calibration, which needs both classes. */
export function calibrationOf(epochs: readonly Epoch<Labelled>[]): { layout: Layout; examples: Example[] } {
  const layout = epochs.at(0)?.info ?? { channels: [], length: 0 };
  const examples = examplesOf(epochs, layout);
  const targets = ofClass(examples, true).length;
  const others = examples.length - targets;
  if (Math.min(targets, others) >= LEAST_PER_CLASS) return { layout, examples };
  throw new BsmError(
    'too-little-data',
    `The calibration has ${targets} usable target and ${others} non-target epochs; record at least ${LEAST_PER_CLASS} of each.`,
  );
}

export function ofClass(examples: readonly Example[], target: boolean): Example[] {
  return examples.filter((example) => example.target === target);
}

export function meanData(examples: readonly Example[]): Float64Array {
  const total = new Float64Array(examples[0].data.length);
  for (const { data } of examples) addScaled(total, data);
  return total.map((value) => value / examples.length);
}

export function allFlat(): BsmError {
  return new BsmError(
    'invalid-data',
    'Every channel of the calibration is flat; check the electrodes and record it again.',
  );
}

/** A function that throws unless epochs have the wanted channels, in order, and the wanted length. */
export function layoutCheck({ channels, length }: Layout): (info: EpochInfo) => void {
  let accepted: EpochInfo | undefined;
  return (info) => {
    if (info === accepted) return;
    const isInPlace = (name: string, index: number): boolean =>
      findChannel([info.channels[index]], name) === 0;
    if (info.channels.length !== channels.length || !channels.every(isInPlace)) {
      throw new BsmError(
        'channel-mismatch',
        `The epochs have the channels ${info.channels.join(', ')}; pick ${channels.join(', ')}, in that order.`,
      );
    }
    if (info.length !== length) {
      throw new BsmError(
        'preparation-mismatch',
        `The epochs have ${info.length} samples, not ${length}; prepare them as the calibration was prepared.`,
      );
    }
    accepted = info;
  };
}
