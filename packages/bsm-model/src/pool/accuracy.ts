import { Random } from '@bsm/numerics';
import { Aligner } from '../graded/alignment';
import { type Calibration, experienceOf, ownComponents } from '../graded/calibration';
import { lonePrior } from '../graded/hypotheses';
import { logRatioAt, read, solve, tallyOf } from '../graded/rule';

const FOLDS = 3;

/** The speller that the accuracy speaks of: rows or columns, and sequences. */
const LINES = 6;
const SEQUENCES = 5;

const DRAWS = 4000;

/**
 * Scores each third of a recording by a model of the other two, with no pool. Characters are then spelled with scores
 * drawn from those, so that people compare alike whatever keyboard they used. It is chance where too few can be scored.
 */
export function crossValidatedAccuracy(calibration: Calibration): number {
  const { examples, alignment, layout } = calibration;
  const scores: [nonTargets: number[], targets: number[]] = [[], []];
  for (let fold = 0; fold < FOLDS; fold++) {
    // Whole stretches, since neighbouring epochs share samples.
    const isHeldOut = (index: number): boolean => Math.floor((FOLDS * index) / examples.length) === fold;
    const training = { ...calibration, examples: examples.filter((_, index) => !isHeldOut(index)) };
    if (new Set(training.examples.map(({ label }) => label.target)).size < 2) continue;
    const components = ownComponents(training);
    const { rule } = solve(lonePrior(components, layout), experienceOf(training, components));
    const aligner = new Aligner(alignment, components);
    for (const { values, label } of examples.filter((_, index) => isHeldOut(index))) {
      scores[label.target].push(logRatioAt(1, tallyOf(rule, read(rule, aligner.align(values)))));
    }
  }
  return scores.some(({ length }) => length === 0) ? 1 / LINES ** 2 : lineAccuracy(...scores) ** 2;
}

/** How often the attended row beats all the others. */
function lineAccuracy(nonTargets: readonly number[], targets: readonly number[]): number {
  const random = new Random(0);
  const total = (scores: readonly number[]): number => {
    let result = 0;
    for (let sequence = 0; sequence < SEQUENCES; sequence++) result += scores[random.integer(scores.length)];
    return result;
  };
  let wins = 0;
  for (let draw = 0; draw < DRAWS; draw++) {
    let rival = -Infinity;
    for (let line = 1; line < LINES; line++) rival = Math.max(rival, total(nonTargets));
    if (total(targets) > rival) wins++;
  }
  return wins / DRAWS;
}
