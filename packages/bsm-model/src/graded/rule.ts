import type { Matrix } from '@bsm/numerics';
import type { AlignedEpoch } from './alignment';
import { combine, inner } from './arrays';
import { type Experience, leastSquares, noiseOf, usualFatigue, whitenEstimates } from './experience';
import { FATIGUE_LOSS } from './fatigue';
import type { Prior } from './hypotheses';
import type { Noise } from './noise';
import { type Posterior, posteriorOf } from './posterior';
import { tune } from './tune';

/**
 * Scores aligned epochs. With δ a flash's fatigue less the usual one, the matched filter of its response is
 * `weights[0] + δ weights[1]`.
 */
export interface Rule {
  /** Each components x time. */
  readonly weights: readonly [Matrix, Matrix];
  /** Bring each filter's output to 0 for the average non-target. */
  readonly offsets: readonly [number, number];
  /** The filter's output for a target, and also its variance, as the coefficients of 1, δ and δ². */
  readonly energy: readonly [number, number, number];
  readonly usualFatigue: number;
  /** How uncertain it is that the response has the size expected, as the variance of a factor about 1. */
  readonly gainVariance: number;
}

/** What flashes say of a key: the log-likelihood ratio is `gain · output - gain² · energy / 2`. */
export interface Tally {
  readonly output: number;
  readonly energy: number;
}

/** An epoch's two filter outputs, and its weight. */
export interface Reading {
  readonly outputs: readonly [number, number];
  readonly weight: number;
}

export interface Solution {
  readonly noise: Noise;
  readonly posterior: Posterior;
  readonly rule: Rule;
}

/** Tempers the likelihood, as the model leaves out lapses of attention and responses to the neighbouring keys. */
const TEMPERING = tune('temp', 0.85);

/** Attention varies: the variance of the response's size from one trial to the next. */
const TRIAL_GAIN_VARIANCE = tune('tg', 0.04);

export function solve(prior: Prior, experience: Experience): Solution {
  const noise = noiseOf(experience);
  const posterior = posteriorOf(prior, whitenEstimates(leastSquares(experience), noise));
  const { response, change } = posterior;
  const templates = [response, combine([1, change], [-FATIGUE_LOSS, response])];
  const weights = [noise.whiten(templates[0]), noise.whiten(templates[1])] as const;
  // Less what lies in directions that have no signal, such as a flat channel's, and only the floor's variance.
  const product = (i: number, j: number): number =>
    inner(templates[i], templates[j]) - tune('ff', 1) * noise.floor * inner(weights[i], weights[j]);
  const offset = (i: number): number =>
    (experience.targets * product(i, 0) - inner(weights[i], experience.total)) / experience.weight;
  const rule: Rule = {
    weights,
    offsets: [offset(0), offset(1)],
    energy: [product(0, 0), 2 * product(0, 1), product(1, 1)],
    usualFatigue: usualFatigue(experience),
    gainVariance: tune('gv', 1) * posterior.gainVariance,
  };
  return { noise, posterior, rule };
}

export function read({ weights, offsets }: Rule, { values, weight }: AlignedEpoch): Reading {
  return {
    outputs: [inner(weights[0], values) + offsets[0], inner(weights[1], values) + offsets[1]],
    weight,
  };
}

/** Adds a flash to a key's tally. */
export function addFlash(rule: Rule, tally: Tally, { outputs, weight }: Reading, fatigue: number): Tally {
  const excess = fatigue - rule.usualFatigue;
  const [constant, linear, quadratic] = rule.energy;
  return {
    output: tally.output + TEMPERING * weight * (outputs[0] + excess * outputs[1]),
    energy:
      tally.energy + TEMPERING * weight * Math.max(0, constant + excess * (linear + excess * quadratic)),
  };
}

export const NO_FLASHES: Tally = { output: 0, energy: 0 };

/** log p(flashes | the key is attended) - log p(flashes | it is not), with the response's gain integrated out. */
export function logRatioOf({ gainVariance }: Rule, { output, energy }: Tally): number {
  const variance = gainVariance + TRIAL_GAIN_VARIANCE;
  // An output below this would be best explained by a negative gain, and so would count in the key's favour.
  const bounded = Math.max(output, -1 / variance);
  const spread = 1 + variance * energy;
  return (bounded - energy / 2 + (variance * bounded ** 2) / 2) / spread - Math.log(spread) / 2;
}
