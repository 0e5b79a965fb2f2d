import { mean, variance } from '@bsm/numerics';
import { type Example, ofClass } from './examples';

/** Higher for targets. */
export type Scorer = (data: Float64Array) => number;

/** log-likelihood ratio = slope × score + offset */
export interface RatioScale {
  readonly slope: number;
  readonly offset: number;
}

const FOLDS = 5;
/** In standard deviations. A poor calibration then gives faint evidence, and never reversed evidence. */
const LEAST_SEPARATION = 0.1;
/** Keeps ratios finite when a few held-out scores happen to agree. */
const GREATEST_SEPARATION = 6;

/**
 * Fits two Gaussians of equal variance to the scores of held-out examples, since a classifier's scores on its
 * own training data would claim far too much. Folds are runs of neighbours, whose epochs overlap.
 */
export function ratioScale(examples: readonly Example[], learn: (training: Example[]) => Scorer): RatioScale {
  const classes = [ofClass(examples, false), ofClass(examples, true)];
  const folds = Math.min(FOLDS, ...classes.map(({ length }) => length));
  const scores: number[][] = [[], []];
  for (let fold = 0; fold < folds; fold++) {
    const heldOut = classes.map((members) =>
      members.filter((_, index) => Math.floor((index * folds) / members.length) === fold),
    );
    const excluded = new Set(heldOut.flat());
    const score = learn(examples.filter((example) => !excluded.has(example)));
    heldOut.forEach((members, label) => members.forEach(({ data }) => scores[label].push(score(data))));
  }

  const [others, targets] = scores;
  const squares = variance(others) * (others.length - 1) + variance(targets) * (targets.length - 1);
  const difference = mean(targets) - mean(others);
  const spread = Math.max(Math.sqrt(squares / (examples.length - 2)), difference / GREATEST_SEPARATION) || 1;
  const slope = Math.max(difference / spread, LEAST_SEPARATION) / spread;
  return { slope, offset: (-slope * (mean(targets) + mean(others))) / 2 };
}
