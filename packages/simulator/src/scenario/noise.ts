import type { Random } from '@bsm/numerics';
import type { ScenarioGroup } from './scenario';

export const SCENARIO_NOISES = ['normal', 'student-t'] as const;

/** `student-t` is multivariate over each epoch, with 5 degrees of freedom and half the scenario's sigma as its scale. */
export type ScenarioNoise = (typeof SCENARIO_NOISES)[number];

const DEGREES_OF_FREEDOM = 5;
const STUDENT_SCALE = 0.5;

/** One epoch, [channel][time] and flat: the response plus AR(1) noise that is equally correlated between channels. */
export function drawEpoch(
  group: ScenarioGroup,
  target: boolean,
  noise: ScenarioNoise,
  random: Random,
): Float64Array {
  const { sigma, rho, eta } = group;
  const response = target ? group.target : group.nonTarget;
  const { length } = response[0];
  const scale = noise === 'normal' ? 1 : STUDENT_SCALE * heavyTail(random);
  const renewal = Math.sqrt(1 - rho * rho);
  const ownShare = Math.sqrt(1 - eta);
  const data = new Float64Array(sigma.length * length);
  const levels = sigma.map(() => 0);
  for (let t = 0; t < length; t++) {
    const common = eta > 0 ? Math.sqrt(eta) * random.normal() : 0;
    for (let channel = 0; channel < sigma.length; channel++) {
      const innovation = common + ownShare * random.normal();
      levels[channel] = t === 0 ? innovation : rho * levels[channel] + renewal * innovation;
      data[channel * length + t] = response[channel][t] + scale * sigma[channel] * levels[channel];
    }
  }
  return data;
}

/** √(ν / χ²), which turns a normal vector into a Student-t one. */
function heavyTail(random: Random): number {
  let chiSquared = 0;
  for (let i = 0; i < DEGREES_OF_FREEDOM; i++) chiSquared += random.normal() ** 2;
  return Math.sqrt(DEGREES_OF_FREEDOM / chiSquared);
}
