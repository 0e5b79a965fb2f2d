import { softmax } from '@bsm/numerics';
import type { Batch, SoftLabel } from './experience';
import { type Rule, read } from './rule';
import type { Sighting } from './scorer';
import { TrialTallies } from './tallies';
import { tune } from './tune';

/** A finished trial that can be learned from. */
export interface Lesson {
  readonly sightings: readonly Sighting[];
  /** The attended key, where it is known. */
  readonly cue?: number;
}

/** The prior probability that the user attended to no key, in a trial that the decoder did not call idle. */
const LOOKING_AWAY = tune('away', 0.05);

/** The probability of each key under a rule. They fall short of 1 by the probability that none was attended. */
export function keyProbabilities(
  { sightings, cue }: Lesson,
  batch: Batch,
  rule: Rule | undefined,
  keyCount: number,
): Float64Array {
  if (cue !== undefined) return new Float64Array(keyCount).fill(1, cue, cue + 1);
  if (!rule) return new Float64Array(keyCount).fill(1 / keyCount);
  const tallies = new TrialTallies();
  sightings.forEach(({ flash, fatigues }, index) =>
    tallies.add(rule, flash, read(rule, batch.epochs[index]), fatigues),
  );
  const logPrior = Math.log((1 - LOOKING_AWAY) / keyCount);
  const logWeights = Array.from({ length: keyCount }, (_, key) => logPrior + tallies.logRatio(rule, key));
  return softmax([...logWeights, Math.log(LOOKING_AWAY)]).subarray(0, keyCount);
}

export function softLabels({ sightings }: Lesson, probabilities: Float64Array): SoftLabel[] {
  return sightings.map(({ flash, fatigues }) => {
    const moment = (power: number): number =>
      flash.keys.reduce(
        (total, key, position) => total + probabilities[key] * fatigues[position] ** power,
        0,
      );
    return { target: moment(0), fatigue: moment(1), squaredFatigue: moment(2) };
  });
}
