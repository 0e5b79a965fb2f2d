import { type Epoch, type Scored, isDamaged } from '@bsm/core';
import { dot, matrix, multiply } from '@bsm/numerics';
import { artefactWeight } from './artefact-weight';
import type { LinearRule } from './estimates';
import { requireLayout } from '../layout';
import type { PaperModel } from './model';

/** Scores an epoch that is on the model's channels and time grid. A damaged epoch says nothing, and so scores 0. */
export function scorePaperEpoch<Event>(model: PaperModel, epoch: Epoch<Event>): Scored<Event> {
  const { info, event, data } = epoch;
  requireLayout(model, info);
  const artefacts =
    isDamaged(epoch) || data.every(Number.isFinite)
      ? epoch.artefacts
      : [...epoch.artefacts, 'non-finite' as const];
  if (isDamaged({ artefacts })) return { event, logRatio: 0, artefacts };
  const channels = matrix(model.channels.length, model.length, data);
  const components = multiply(model.findings.filters, channels).data;
  const trust = artefactWeight(components, model.limits);
  const apply = ({ weights, offset }: LinearRule): number => trust * (dot(weights, components) + offset);
  const scored = { event, logRatio: apply(model.plugIn), artefacts };
  return model.draws.length > 0
    ? { ...scored, drawLogRatios: Float64Array.from(model.draws, apply) }
    : scored;
}
