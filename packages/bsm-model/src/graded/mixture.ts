import { sum } from '@bsm/numerics';
import type { Experience } from './experience';
import type { Prior } from './hypotheses';
import { expectationOf } from './posterior';
import { type Rule, type Solution, ruleFor } from './rule';

/** Rival rules, of which one holds for all of a user's flashes. */
export type Mixture = readonly { readonly probability: number; readonly rule: Rule }[];

/** Once one delay is this probable, the others are no longer followed. */
const DECISIVE = 0.99;

/**
 * One rule for each delay that the user's response may have. A rule for their mean would miss a response that
 * comes 100 ms after the pool's, and the model would then teach itself from wrong labels.
 */
export function mixtureOf({ noise, posterior, rule }: Solution, experience: Experience): Mixture {
  if (posterior.rivals.some(({ probability }) => probability > DECISIVE)) return [{ probability: 1, rule }];
  const total = sum(posterior.rivals.map(({ probability }) => probability));
  return posterior.rivals.map((rival) => ({
    probability: rival.probability / total,
    rule: ruleFor(rival, noise, experience),
  }));
}

/** Gives half of a mixture's probability to what the prior alone expects. */
export function withFreshStart(
  mixture: Mixture,
  prior: Prior,
  { noise }: Solution,
  experience: Experience,
): Mixture {
  return [
    ...mixture.map(({ probability, rule }) => ({ probability: probability / 2, rule })),
    ...expectationOf(prior).rivals.map((rival) => ({
      probability: rival.probability / 2,
      rule: ruleFor(rival, noise, experience),
    })),
  ];
}
