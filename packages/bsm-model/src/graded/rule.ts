import type { Matrix } from '@bsm/numerics';
import type { AlignedEpoch } from './alignment';
import { combine, inner } from './arrays';
import { type Experience, leastSquares, noiseOf, usualFatigue, whitenEstimates } from './experience';
import { FATIGUE_LOSS } from './fatigue';
import type { Prior } from './hypotheses';
import type { Noise } from './noise';
import { type Posterior, type Template, posteriorOf } from './posterior';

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
  /** The power to which the likelihood is raised. */
  readonly tempering: number;
}

/** What flashes say of a key: the matched filter's output, and the output expected if the key is attended. */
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

/** Tempers the likelihood, as the model leaves out lapses of attention and the drift of the EEG after a fit. */
const TEMPERING = 0.9;

/** Trials that the model labelled itself were stopped when they looked good, and so flatter it. */
const SELF_TAUGHT_TEMPERING = 0.75;

/** Attention varies: the variance of the response's size from one trial to the next. */
const GAIN_VARIANCE = 0.06;

/** A flash of a key next to the attended one evokes this share of a target's response. */
const NEIGHBOUR_SHARE = 0.15;

export function solve(prior: Prior, experience: Experience, noise = noiseOf(experience)): Solution {
  const posterior = posteriorOf(prior, whitenEstimates(leastSquares(experience), noise));
  return { noise, posterior, rule: ruleFor(posterior, noise, experience) };
}

export function ruleFor({ response, change }: Template, noise: Noise, experience: Experience): Rule {
  const templates = [response, combine([1, change], [-FATIGUE_LOSS, response])];
  const weights = [noise.whiten(templates[0]), noise.whiten(templates[1])] as const;
  // Less what lies in directions that have no signal, such as a flat channel's, and only the floor's variance.
  const product = (i: number, j: number): number =>
    inner(templates[i], templates[j]) - noise.floor * inner(weights[i], weights[j]);
  const offset = (i: number): number =>
    (experience.targets * product(i, 0) - inner(weights[i], experience.total)) / experience.weight;
  return {
    weights,
    offsets: [offset(0), offset(1)],
    energy: [product(0, 0), 2 * product(0, 1), product(1, 1)],
    usualFatigue: usualFatigue(experience),
    tempering: TEMPERING + ((SELF_TAUGHT_TEMPERING - TEMPERING) * experience.selfTaught) / experience.count,
  };
}

export function read({ weights, offsets }: Rule, { values, weight }: AlignedEpoch): Reading {
  return {
    outputs: [inner(weights[0], values) + offsets[0], inner(weights[1], values) + offsets[1]],
    weight,
  };
}

/** What one flash says of a key that it lit. */
export function tallyOf(rule: Rule, { outputs, weight }: Reading, fatigue = rule.usualFatigue): Tally {
  const excess = fatigue - rule.usualFatigue;
  const [constant, linear, quadratic] = rule.energy;
  const output = rule.tempering * weight * (outputs[0] + excess * outputs[1]);
  const energy = rule.tempering * weight * Math.max(0, constant + excess * (linear + excess * quadratic));
  return { output, energy };
}

/** log p(flashes | they evoke `gain` times the expected response) - log p(flashes | they evoke none). */
export function logRatioAt(gain: number, { output, energy }: Tally): number {
  return gain * output - (gain * gain * energy) / 2;
}

/** For a key next to one that was lit. */
export function neighbourLogRatio(tally: Tally): number {
  return logRatioAt(NEIGHBOUR_SHARE, tally);
}

/** For a key's flashes in one trial, which share a gain. It is integrated out. */
export function trialLogRatio({ output, energy }: Tally): number {
  // An output below this would be best explained by a negative gain, and so would count in the key's favour.
  const bounded = Math.max(output, -1 / GAIN_VARIANCE);
  const spread = 1 + GAIN_VARIANCE * energy;
  return (bounded - energy / 2 + (GAIN_VARIANCE * bounded ** 2) / 2) / spread - Math.log(spread) / 2;
}
