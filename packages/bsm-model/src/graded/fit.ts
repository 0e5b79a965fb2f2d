import { BsmError, type Epoch, type Labelled, type NoticeOptions } from '@bsm/core';
import { Random } from '@bsm/numerics';
import type { Layout } from '../layout';
import { type Source, lenderOf, requireSameGrid, sourcesOn } from '../pool';
import { calibrationOf, experienceOf, ownComponents } from './calibration';
import { findingsOf, startingFindings } from './findings';
import { type GradedModel, priorOf } from './model';
import { fitPopulation, leadingComponents, reduceLender } from './population';
import { expectationOf } from './posterior';
import { solve } from './rule';

export interface GradedOptions extends NoticeOptions {
  /** 0 by default. */
  readonly seed?: number;
}

/**
 * Fits a user's model by graded matching, from labelled epochs in the order of their events. The sources, of which
 * there may be none, must be on the epochs' time grid. Those that lack one of the epochs' channels are left out.
 *
 * @example
 * const model = fitGradedModel(calibrationEpochs, [summariseSource('ann', annsEpochs)]);
 */
export function fitGradedModel(
  epochs: readonly Epoch<Labelled>[],
  sources: readonly Source[],
  options: GradedOptions = {},
): GradedModel {
  const calibration = calibrationOf(epochs, options);
  const { layout, alignment } = calibration;
  const borrowed =
    sources.length > 0
      ? borrow(sources, layout, options)
      : { components: ownComponents(calibration), population: null };
  const setting = { ...layout, ...borrowed };
  const prior = priorOf(setting);
  const experience = experienceOf(calibration, setting.components);
  const solution = solve(prior, experience);
  const user = { alignment, experience, rule: solution.rule };
  return { kind: 'graded', ...setting, user, findings: findingsOf(setting, prior, user, solution) };
}

/**
 * The model of a user who has not calibrated, to be given to `adapt`.
 *
 * @example
 * const model = modelFromPool(sources, sharedChannels(sources, capChannels));
 */
export function modelFromPool(
  sources: readonly Source[],
  channels: readonly string[],
  options: GradedOptions = {},
): GradedModel {
  if (sources.length === 0)
    throw new BsmError('too-little-data', 'The pool is empty; add a source to it, or calibrate.');
  const { rate, length, start } = sources[0];
  const layout = { channels: [...channels], rate, length, start };
  const setting = { ...layout, ...borrow(sources, layout, options) };
  const prior = priorOf(setting);
  return {
    kind: 'graded',
    ...setting,
    user: null,
    findings: startingFindings(setting, prior, expectationOf(prior)),
  };
}

function borrow(
  sources: readonly Source[],
  layout: Layout,
  { seed = 0, onNotice }: GradedOptions,
): Pick<GradedModel, 'components' | 'population'> {
  requireSameGrid(sources, layout);
  const lenders = sourcesOn(sources, layout.channels, { onNotice }).map(lenderOf);
  const components = leadingComponents(lenders.map(({ response }) => response.values));
  const reduced = lenders.map((lender) => reduceLender(lender, components));
  const population = fitPopulation(reduced, layout.rate, new Random(seed));
  if (!population.convergence.converged) {
    const message = `The chains disagree on which sources belong together (R-hat ${population.convergence.rHat.toPrecision(3)}), so the match probabilities are rough; the pool may mix unlike recordings.`;
    onNotice?.({ code: 'not-converged', message });
  }
  return { components, population };
}
