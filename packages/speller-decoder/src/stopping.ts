import { BsmError, requireInteger, requireProbability } from '@bsm/core';

/** A fixed number of sequences, or a posterior probability to reach between a least and a greatest number. */
export type StopRule =
  | { readonly sequences: number }
  | {
      readonly probability: number;
      /** 1 by default. */
      readonly minSequences?: number;
      /** 15 by default. */
      readonly maxSequences?: number;
    };

export interface IdleOptions {
  /** The greatest share of trials in which a user who looks away types a key. 0.01 by default. */
  readonly falseKeyRate?: number;
  /** The greatest share of an attending user's trials that end early as idle. 0.01 by default; 0 for none. */
  readonly falseIdleRate?: number;
}

/** Both kinds of `StopRule`, and the idle test, in one form. */
export interface Limits {
  readonly minSequences: number;
  readonly maxSequences: number;
  /** The probability at which a decision is sure. */
  readonly probability: number;
  /** Bounds on the attention log ratio. */
  readonly idle?: { readonly attendingAbove: number; readonly idleBelow: number };
}

/** The default rule's probability, and what counts as sure after a fixed count. */
const SURE = 0.95;
const DEFAULT_MAX_SEQUENCES = 15;

export function limitsOf(
  stop: StopRule = { probability: SURE },
  idle: boolean | IdleOptions = false,
): Limits {
  return { ...sequenceLimits(stop), idle: idle ? idleLimits(idle === true ? {} : idle) : undefined };
}

function sequenceLimits(stop: StopRule): Limits {
  if ('sequences' in stop) {
    if ('probability' in stop)
      throw new BsmError(
        'invalid-option',
        'Stop at a number of sequences or at a probability, not both; maxSequences bounds the second.',
      );
    const sequences = requireInteger('The number of sequences', stop.sequences);
    return { minSequences: sequences, maxSequences: sequences, probability: SURE };
  }
  const minSequences = requireInteger('The least number of sequences', stop.minSequences ?? 1, 0);
  const maxSequences = stop.maxSequences ?? Math.max(DEFAULT_MAX_SEQUENCES, minSequences);
  return {
    minSequences,
    maxSequences: requireInteger('The greatest number of sequences', maxSequences, Math.max(minSequences, 1)),
    probability: requireProbability('The stopping probability', stop.probability),
  };
}

/**
 * While the user looks away, the attention ratio is a martingale that starts at 1. By Ville's inequality it
 * reaches 1 / α with probability at most α, however often it is looked at. While the user attends, the same
 * holds for its reciprocal.
 */
function idleLimits({ falseKeyRate = 0.01, falseIdleRate = 0.01 }: IdleOptions): Limits['idle'] {
  return {
    attendingAbove: -Math.log(requireProbability('falseKeyRate', falseKeyRate)),
    idleBelow: falseIdleRate === 0 ? -Infinity : Math.log(requireProbability('falseIdleRate', falseIdleRate)),
  };
}
