import {
  BsmError,
  type Epoch,
  type EpochInfo,
  type Labelled,
  type NoticeOptions,
  isDamaged,
} from '@bsm/core';
import { type Matrix, row, submatrix, sum, tabulate } from '@bsm/numerics';
import { z } from 'zod';
import { amplitudeLimits, artefactWeight } from './artefact-weight';
import { type Group, groupOf, selectGroupChannels } from './group';
import { requireLayout } from '../layout';
import { hasShape, matrixSchema } from '../schemas';

/** What the paper's model keeps of a source, in sensor space. */
export interface PaperSummary {
  /** Channels x channels, of all epochs: xDAWN's denominator. */
  readonly covariance: Matrix;
  readonly targets: Group;
}

export interface PaperSource {
  readonly id: string;
  readonly summary: PaperSummary;
}

/** The new user's summary. Only theirs needs the non-targets. */
export interface UserSummary extends PaperSummary {
  readonly info: EpochInfo;
  readonly nonTargets: Group;
}

/** A variance below this share of the mean square is the rounding error of a constant channel. */
const FLAT_SHARE = 1e-13;

export const paperSummarySchema: z.ZodType<PaperSummary> = z
  .object({
    covariance: matrixSchema,
    targets: z.object({
      count: z.number().positive(),
      sum: matrixSchema,
      scatter: matrixSchema,
      interiorScatter: matrixSchema,
      lagScatter: matrixSchema,
    }),
  })
  .refine(
    ({ covariance, targets }) =>
      [covariance, targets.scatter, targets.interiorScatter, targets.lagScatter].every((square) =>
        hasShape(square, targets.sum.rows, targets.sum.rows),
      ),
    'its matrices differ in their number of channels',
  );

/** Leaves out damaged epochs and gives artefacts less weight. */
export function summariseForPaper(epochs: readonly Epoch<Labelled>[]): PaperSummary {
  const { covariance, targets } = summariseUser(epochs);
  return { covariance, targets };
}

/** Keeps these channels, in this order. The epochs keep the weights that all the channels gave them. */
export function selectPaperChannels(summary: PaperSummary, indices: readonly number[]): PaperSummary {
  return {
    covariance: submatrix(summary.covariance, indices, indices),
    targets: selectGroupChannels(summary.targets, indices),
  };
}

export function summariseUser(
  epochs: readonly Epoch<Labelled>[],
  { onNotice }: NoticeOptions = {},
): UserSummary {
  const whole = epochs.filter((epoch) => !isDamaged(epoch) && epoch.data.every(Number.isFinite));
  if (whole.length < epochs.length) {
    const message = `Left ${epochs.length - whole.length} damaged epochs of ${epochs.length} out of the fit.`;
    onNotice?.({ code: 'rejected-epoch', message });
  }
  requireBothClasses(whole);
  const { info } = whole[0];
  if (info.length < 2)
    throw new BsmError('too-little-data', 'An epoch has fewer than 2 samples; cut longer epochs.');
  for (const epoch of whole) requireLayout(info, epoch.info);
  const width = info.channels.length;
  const classes = [true, false].map((target) =>
    whole.filter(({ event }) => event.target === target).map(({ data }) => data),
  );
  const limits = amplitudeLimits(classes, width, info.length);
  const [targets, nonTargets] = classes.map((members) => {
    const weighted = members.map((data) => ({ data, weight: artefactWeight(data, limits) }));
    return groupOf(weighted, width, info.length);
  });
  return { info, targets, nonTargets, covariance: covarianceOf(targets, nonTargets, limits) };
}

function requireBothClasses(epochs: readonly Epoch<Labelled>[]): void {
  for (const target of [true, false]) {
    if (epochs.some(({ event }) => event.target === target)) continue;
    throw new BsmError(
      'missing-labels',
      `No whole epoch is marked as a ${target ? 'target' : 'non-target'}; use a copy-spelling recording with both kinds of flash.`,
    );
  }
}

function covarianceOf(first: Group, second: Group, limits: Float64Array): Matrix {
  const { rows: width, columns: length } = first.sum;
  const samples = (first.count + second.count) * length;
  const means = Array.from(
    { length: width },
    (_, i) => (sum(row(first.sum, i)) + sum(row(second.sum, i))) / samples,
  );
  const centred = (i: number, j: number): number =>
    (first.scatter.data[i * width + j] + second.scatter.data[i * width + j]) / samples - means[i] * means[j];
  const varies = means.map((mean, i) => limits[i] > 0 && centred(i, i) > FLAT_SHARE * mean * mean);
  return tabulate(width, width, (i, j) => (varies[i] && varies[j] ? centred(i, j) : 0));
}
