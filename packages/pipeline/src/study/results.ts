import type { Scenario, ScenarioNoise } from '@bsm/simulator';
import type { Estimate } from '../evaluation/metrics';
import type { EvaluatedMethod } from '../evaluation/results';

export type StudyKernel = Pick<Scenario, 'lengthScale' | 'gamma'>;

/** What one simulated new user achieved. */
export interface Replication {
  readonly index: number;
  readonly noise: ScenarioNoise;
  readonly calibrations: readonly ReplicatedCalibration[];
  /** BSM-Mixture after the first calibration size, under each kernel of the grid. */
  readonly sensitivity: readonly (StudyKernel & { readonly accuracy: readonly number[] })[];
  /** How many fits' chains did not converge. */
  readonly unconvergedFits: number;
}

export interface ReplicatedCalibration {
  readonly sequences: number;
  readonly matchProbability: readonly number[];
  /** `accuracy` is the share of test characters right after 1, 2, ... sequences. */
  readonly methods: readonly { readonly method: EvaluatedMethod; readonly accuracy: readonly number[] }[];
}

/** The least number of sequences that gets 85, 90 and 95% of the characters right; the greatest tried if none does. */
export interface SequencesNeeded<Value = Estimate> {
  readonly sequencesTo85: Value;
  readonly sequencesTo90: Value;
  readonly sequencesTo95: Value;
}

export interface StudyCurve extends SequencesNeeded {
  /** After 1, 2, ... test sequences. */
  readonly accuracy: readonly Estimate[];
}

export interface StudyCalibration {
  /** Of each calibration character. */
  readonly sequences: number;
  /** In the order of the scenario's sources. Empty if no method that matches sources was run. */
  readonly matches: readonly Estimate[];
  readonly methods: readonly (StudyCurve & { readonly method: EvaluatedMethod })[];
}

/** Means over replications. `matchProbability` and `sequencesTo…` repeat those of the first calibration size. */
export interface Study extends SequencesNeeded<Partial<Record<EvaluatedMethod, number>>> {
  readonly replications: number;
  readonly noise: ScenarioNoise;
  readonly matchProbability: readonly number[];
  readonly calibrations: readonly StudyCalibration[];
  /** The calibration sequences needed, for each method and number of test sequences. Empty if one size was tried. */
  readonly calibrationNeeded: readonly (SequencesNeeded & {
    readonly method: EvaluatedMethod;
    readonly testSequences: number;
  })[];
  readonly sensitivity: readonly (StudyKernel & StudyCurve)[];
  readonly unconvergedFits: number;
}
