import { BsmError, type Epoch, type Labelled, type NoticeOptions, type Seconds, isDamaged } from '@bsm/core';
import { type Matrix, identity, matrix } from '@bsm/numerics';
import { type Layout, requireLayout } from '../layout';
import { Aligner, type Alignment, estimateAlignment, hasSignal } from './alignment';
import { combine } from './arrays';
import { Batch, type Experience, type SoftLabel } from './experience';
import { fatigueAfter } from './fatigue';
import { MOST_COMPONENTS, leadingComponents } from './population';

/** An epoch that can be learned from. */
export interface Example {
  /** Channels x time. */
  readonly values: Matrix;
  readonly label: SoftLabel;
}

/** Labelled epochs of one person. */
export interface Calibration {
  readonly layout: Layout;
  readonly examples: readonly Example[];
  readonly alignment: Alignment;
}

/** The noise model grows with the square of the length. */
const LONGEST_EPOCH = 256;

/** An epoch as channels x time, or undefined if it says nothing of the response. */
export function usableValues(epoch: Epoch<unknown>, layout: Layout): Matrix | undefined {
  requireLayout(layout, epoch.info);
  const { channels, length } = layout;
  const { data, artefacts } = epoch;
  if (data.length !== channels.length * length) {
    throw new BsmError(
      'invalid-data',
      `An epoch of ${channels.length} channels and ${length} samples holds ${data.length} values; give it ${channels.length * length}.`,
    );
  }
  const isUsable = !isDamaged(epoch) && !artefacts.includes('flat') && isFiniteThroughout(data);
  return isUsable ? matrix(channels.length, length, data) : undefined;
}

export function isFiniteThroughout(data: Float64Array): boolean {
  for (let i = 0; i < data.length; i++) if (!Number.isFinite(data[i])) return false;
  return true;
}

/** Checks the epochs, and leaves out those that are damaged. */
export function calibrationOf(epochs: readonly Epoch<Labelled>[], { onNotice }: NoticeOptions): Calibration {
  let lastTarget: Seconds | undefined;
  const examples = epochs.flatMap((epoch): Example[] => {
    const { target, time } = epoch.event;
    const fatigue = target ? fatigueAfter(lastTarget, time) : 0;
    if (target) lastTarget = time;
    const values = usableValues(epoch, epochs[0].info);
    return values
      ? [{ values, label: { target: target ? 1 : 0, fatigue, squaredFatigue: fatigue ** 2 } }]
      : [];
  });
  if (examples.length < epochs.length) {
    const message = `Left ${epochs.length - examples.length} damaged epochs of ${epochs.length} out of the fit.`;
    onNotice?.({ code: 'rejected-epoch', message });
  }
  for (const [name, target] of [
    ['target', 1],
    ['non-target', 0],
  ] as const) {
    if (examples.some(({ label }) => label.target === target)) continue;
    throw new BsmError(
      'missing-labels',
      `No whole epoch is marked as a ${name}; use a copy-spelling recording with both kinds of flash.`,
    );
  }
  const { channels, rate, length, start } = epochs[0].info;
  requireLength(length);
  const alignment = estimateAlignment(examples.map(({ values }) => values));
  if (!hasSignal(alignment))
    throw new BsmError('invalid-data', 'Every channel is flat; check the amplifier and the electrodes.');
  return { layout: { channels: [...channels], rate, length, start }, examples, alignment };
}

function requireLength(length: number): void {
  if (length < 2)
    throw new BsmError('too-little-data', 'An epoch has fewer than 2 samples; cut longer epochs.');
  if (length <= LONGEST_EPOCH) return;
  throw new BsmError(
    'limit-exceeded',
    `An epoch has ${length} samples and the limit is ${LONGEST_EPOCH}; resample to about 32 Hz first.`,
  );
}

export function experienceOf({ examples, alignment }: Calibration, components: Matrix): Experience {
  const aligner = new Aligner(alignment, components);
  const batch = new Batch(examples.map(({ values }) => aligner.align(values)));
  return batch.labelled(
    examples.map(({ label }) => label),
    'cued',
  );
}

/** Components x whitened channels, for a person with no pool: the directions that carry their own response. */
export function ownComponents({ examples, alignment, layout }: Calibration): Matrix {
  const all = identity(layout.channels.length);
  if (all.rows <= MOST_COMPONENTS) return all;
  const aligner = new Aligner(alignment, all);
  const targetShare = examples.filter(({ label }) => label.target === 1).length / examples.length;
  let response = matrix(all.rows, layout.length);
  for (const { values, label } of examples) {
    const aligned = aligner.align(values);
    response = combine([1, response], [aligned.weight * (label.target - targetShare), aligned.values]);
  }
  return leadingComponents([response]);
}
