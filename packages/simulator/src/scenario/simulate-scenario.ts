import { BsmError, type Epoch, type EpochInfo, type Flash, requireInteger } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { SCENARIO_NOISES, type ScenarioNoise, drawEpoch } from './noise';
import type { Scenario, ScenarioGroup } from './scenario';

/** Scenarios count in samples; this only gives their epochs a time axis. */
export const SCENARIO_RATE = 32;

const SIDE = 6;
const KEY_COUNT = SIDE * SIDE;

/** The keys of each row and each column. */
const LINES = Array.from({ length: 2 * SIDE }, (_, line) =>
  Array.from({ length: SIDE }, (_, place) =>
    line < SIDE ? line * SIDE + place : place * SIDE + line - SIDE,
  ),
);

export interface ScenarioFlash extends Flash {
  readonly target: boolean;
  /** Which of its trial's sequences the flash belongs to, from 0. */
  readonly sequence: number;
}

export interface ScenarioOptions {
  readonly seed: number;
  readonly noise?: ScenarioNoise;
  /** How many sequences the new user calibrates on; as many as the sources by default. Fewer leave the rest as it is. */
  readonly calibrationSequences?: number;
}

/** Each list of epochs holds every trial's first sequence, then every trial's second, and so on. */
export interface ScenarioData {
  readonly keyCount: number;
  readonly calibration: readonly Epoch<ScenarioFlash>[];
  readonly sources: readonly (readonly Epoch<ScenarioFlash>[])[];
  readonly test: readonly Epoch<ScenarioFlash>[];
  /** The attended key of each test trial. */
  readonly testKeys: readonly number[];
}

/**
 * Draws one replication of a scenario on a 6 x 6 row-column speller. Its epochs are independent and do not overlap.
 *
 * @example
 * const { calibration, sources, test } = simulateScenario(parseScenario(json), { seed: 1 });
 */
export function simulateScenario(
  scenario: Scenario,
  { seed, noise = 'normal', calibrationSequences = scenario.sourceSequences }: ScenarioOptions,
): ScenarioData {
  if (!SCENARIO_NOISES.includes(noise)) {
    throw new BsmError('invalid-option', `noise must be ${SCENARIO_NOISES.join(' or ')}, not ${noise}.`);
  }
  requireInteger('calibrationSequences', calibrationSequences);
  const { groups, trainingCharacters, sourceSequences } = scenario;
  const random = new Random(seed);
  const user = groups[scenario.newParticipant];
  const calibration = record(user, trainingCharacters, calibrationSequences, noise, random.fork());
  const test = record(user, scenario.testCharacters, scenario.testSequences, noise, random.fork());
  const sources = scenario.sources.map(
    (group) => record(groups[group], trainingCharacters, sourceSequences, noise, random.fork()).epochs,
  );
  return {
    keyCount: KEY_COUNT,
    calibration: calibration.epochs,
    sources,
    test: test.epochs,
    testKeys: test.attended,
  };
}

function record(
  group: ScenarioGroup,
  characters: number,
  sequences: number,
  noise: ScenarioNoise,
  random: Random,
): { epochs: Epoch<ScenarioFlash>[]; attended: number[] } {
  const channels = group.sigma.map((_, channel) => `E${channel + 1}`);
  const units = channels.map(() => '');
  const info: EpochInfo = { rate: SCENARIO_RATE, start: 0, length: group.target[0].length, channels, units };
  const attended = Array.from({ length: characters }, () => random.integer(KEY_COUNT));
  const epochs: Epoch<ScenarioFlash>[] = [];
  for (let sequence = 0; sequence < sequences; sequence++) {
    attended.forEach((key, trial) => {
      for (const keys of LINES) {
        const target = keys.includes(key);
        const event = { time: (epochs.length * info.length) / SCENARIO_RATE, trial, sequence, keys, target };
        epochs.push({ info, event, data: drawEpoch(group, target, noise, random), artefacts: [] });
      }
    });
  }
  return { epochs, attended };
}
