import { BsmError, type NoticeOptions, requireInteger, requirePositive, requireProbability } from '@bsm/core';
import type { CoefficientPrior } from './spatial-noise';

export const PAPER_METHODS = ['bsm', 'bsm-reference', 'bsm-mixture'] as const;

export type PaperMethod = (typeof PAPER_METHODS)[number];

export interface PaperOptions extends NoticeOptions {
  /** `bsm-mixture` by default. */
  readonly method?: PaperMethod;
  /** 0 by default. */
  readonly seed?: number;
  /** xDAWN components for each person; 2 by default. `channels` models the channels as they are, in their units. */
  readonly components?: number | 'channels';
  /** `plug-in`, the default, scores with posterior means. `average` also scores with each of 100 posterior draws. */
  readonly prediction?: 'plug-in' | 'average';
  /** `shaped` by the noise covariance (the default), or `independent` across channels. */
  readonly coefficientPrior?: CoefficientPrior;
  /** The prior probability that a source matches; 2/24 by default. */
  readonly matchPrior?: number;
  /** `bsm-mixture` borrows only if some source's match probability exceeds this; 0.1 by default. */
  readonly matchThreshold?: number;
  /**
   * Whether sources that match one another share one indicator; true by default. Without this, as published, their
   * likeness to one another counts as evidence that they match the new user.
   */
  readonly mergeSources?: boolean;
  /**
   * Whether `bsm-mixture` also requires that a likely source's response fits the user's targets; true by default.
   * Without this, as published, like noise alone can make it borrow.
   */
  readonly checkResponses?: boolean;
  /** The kernels' length scales, as shares of the epoch; 0.2 and 0.3 by default. */
  readonly lengthScale?: { readonly target: number; readonly nonTarget: number };
  /** The kernels' exponent, at most 2; 1.2 by default. */
  readonly gamma?: number;
  /** 3 by default. */
  readonly chains?: number;
  /** The sweeps discarded from the start of each chain; 200 by default. */
  readonly burnIn?: number;
  /** Each chain's length, burn-in included. By default they run until they converge, keeping 1,000 to 16,000. */
  readonly sweeps?: number;
  /** Gets the share of the work done, rising to 1. */
  readonly onProgress?: (share: number) => void;
  /** Checked whenever progress is reported. */
  readonly signal?: AbortSignal;
}

type Unset = 'sweeps' | 'onProgress' | 'onNotice' | 'signal';

export type PaperSettings = Required<Omit<PaperOptions, Unset>> & Pick<PaperOptions, Unset>;

/** Split R-hat needs a few draws in each half of a chain. */
const LEAST_KEPT_SWEEPS = 20;

/** Fills in the defaults, and throws on a value that makes no sense. */
export function settingsFrom(options: PaperOptions): PaperSettings {
  const {
    components = 2,
    lengthScale = { target: 0.2, nonTarget: 0.3 },
    gamma = 1.2,
    burnIn = 200,
    sweeps,
  } = options;
  if (components !== 'channels') requireInteger('components', components);
  requirePositive('lengthScale.target', lengthScale.target);
  requirePositive('lengthScale.nonTarget', lengthScale.nonTarget);
  if (!(gamma > 0 && gamma <= 2)) {
    throw new BsmError('invalid-option', `gamma must be above 0 and at most 2, not ${gamma}.`);
  }
  requireInteger('burnIn', burnIn, 0);
  if (sweeps !== undefined)
    requireInteger(`With a burn-in of ${burnIn}, sweeps`, sweeps, burnIn + LEAST_KEPT_SWEEPS);
  return {
    ...options,
    components,
    lengthScale,
    gamma,
    burnIn,
    method: requireOneOf('method', options.method ?? 'bsm-mixture', PAPER_METHODS),
    seed: options.seed ?? 0,
    prediction: requireOneOf('prediction', options.prediction ?? 'plug-in', ['plug-in', 'average']),
    coefficientPrior: requireOneOf('coefficientPrior', options.coefficientPrior ?? 'shaped', [
      'shaped',
      'independent',
    ]),
    matchPrior: requireProbability('matchPrior', options.matchPrior ?? 2 / 24),
    matchThreshold: requireProbability('matchThreshold', options.matchThreshold ?? 0.1),
    mergeSources: options.mergeSources ?? true,
    checkResponses: options.checkResponses ?? true,
    chains: requireInteger('chains', options.chains ?? 3),
  };
}

function requireOneOf<Value extends string>(name: string, value: Value, allowed: readonly Value[]): Value {
  if (allowed.includes(value)) return value;
  throw new BsmError('invalid-option', `${name} must be one of ${allowed.join(', ')}, not ${value}.`);
}
