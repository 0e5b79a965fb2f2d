import type { Matrix } from '@bsm/numerics';
import type { Findings } from '../findings';
import type { Layout } from '../layout';
import type { Alignment } from './alignment';
import type { Experience } from './experience';
import { type Prior, lonePrior, poolPrior } from './hypotheses';
import type { Population } from './population';
import type { Rule } from './rule';

/** What has been learned of one user. It holds sums, and no epoch. */
export interface UserState {
  readonly alignment: Alignment;
  readonly experience: Experience;
  readonly rule: Rule;
}

/**
 * A model of one user by graded matching, as plain data. It can go on learning without the pool. Programs should
 * read only `kind`, `findings`, the channels and the time grid.
 */
export interface GradedModel extends Layout {
  readonly kind: 'graded';
  readonly findings: Findings;
  /** Components x whitened channels. */
  readonly components: Matrix;
  /** Null without a pool. */
  readonly population: Population | null;
  /** Null until some of the user's EEG has been learned from. */
  readonly user: UserState | null;
}

export function priorOf(model: Omit<GradedModel, 'kind' | 'findings' | 'user'>): Prior {
  return model.population ? poolPrior(model.population, model) : lonePrior(model.components, model);
}
