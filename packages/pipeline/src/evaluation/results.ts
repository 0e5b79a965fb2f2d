import type { Seconds } from '@bsm/core';
import type { Method } from '../model';
import type { CalibrationSize } from '../training';
import type { Estimate } from './metrics';

/** MDWM needs the sources' epochs, so it can be evaluated but not stored. */
export type EvaluatedMethod = Method | 'mdwm';

/** How well spelling went under one stopping rule. */
export interface Performance<Value = number> {
  /** The share of characters right. */
  readonly accuracy: Value;
  /** The mean probability that the decoder gave its choices. */
  readonly claimed: Value;
  /** The mean number used for a character. */
  readonly sequences: Value;
  readonly bitsPerMinute: Value;
  readonly charactersPerMinute: Value;
}

export interface Outcomes<Value = number> {
  /** Of single flashes. */
  readonly auc: Value;
  /** One for each of `Evaluation.sequences`. */
  readonly fixed: readonly Performance<Value>[];
  /** Under `Evaluation.stop`. */
  readonly dynamic?: Performance<Value>;
}

export interface PersonResult extends Outcomes {
  readonly id: string;
}

export interface MethodResult extends Outcomes<Estimate> {
  readonly method: EvaluatedMethod;
  readonly people: readonly PersonResult[];
}

export interface Evaluation {
  /** Null with no calibration. */
  readonly calibration: CalibrationSize | null;
  readonly adapt: boolean;
  /** The fixed numbers of sequences that were tried. */
  readonly sequences: readonly number[];
  /** The probability at which dynamic stopping ends a trial, if it was tried. */
  readonly stop: number | null;
  /** The time between characters that the rates assume. */
  readonly pause: Seconds;
  readonly methods: readonly MethodResult[];
}
