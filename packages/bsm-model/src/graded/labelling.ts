import { softmax } from '@bsm/numerics';
import type { Batch, Experience } from './experience';
import type { Mixture } from './mixture';
import { type Sighting, TrialTallies } from './tallies';

/** A finished trial that can be learned from. */
export interface Lesson {
  readonly sightings: readonly Sighting[];
  /** The attended key, where it is known. */
  readonly cue?: number;
}

/** The prior probability that the user attended to no key, in a trial that the decoder did not call idle. */
const LOOKING_AWAY = 0.05;

/** The probability of each key under some rules. They fall short of 1 by the probability that none was attended. */
export function keyProbabilities(
  { sightings, cue }: Lesson,
  batch: Batch,
  mixture: Mixture | undefined,
  keyCount: number,
): Float64Array {
  if (cue !== undefined) return new Float64Array(keyCount).fill(1, cue, cue + 1);
  if (!mixture) return new Float64Array(keyCount).fill(1 / keyCount);
  const tallies = new TrialTallies(mixture);
  sightings.forEach((sighting, index) => tallies.add(sighting, batch.epochs[index]));
  const logPrior = Math.log((1 - LOOKING_AWAY) / keyCount);
  const logWeights = Array.from({ length: keyCount }, (_, key) => logPrior + tallies.logRatio(key));
  return softmax([...logWeights, Math.log(LOOKING_AWAY)]).subarray(0, keyCount);
}

/** Labels each flash with the probability that it lit the attended key. */
export function experienceOfLesson(
  { sightings, cue }: Lesson,
  batch: Batch,
  probabilities: Float64Array,
): Experience {
  const labels = sightings.map(({ flash, fatigues }) => {
    const moment = (power: number): number =>
      flash.keys.reduce(
        (total, key, position) => total + probabilities[key] * fatigues[position] ** power,
        0,
      );
    return { target: moment(0), fatigue: moment(1), squaredFatigue: moment(2) };
  });
  return batch.labelled(labels, cue === undefined ? 'self-taught' : 'cued');
}
