import { type Random, mean, softmax } from '@bsm/numerics';
import type { Convergence } from '../findings';
import { effectiveSampleSize, splitRHat } from '../paper/diagnostics';

/** A source's whitened response, in a basis where the population's covariance is diagonal. */
export interface Observation {
  readonly coordinates: Float64Array;
  readonly noiseVariance: number;
}

/** The probabilities, from each chain, that a source shares the pool's response as it is, or upside down. */
export interface Agreement {
  readonly upright: readonly number[];
  readonly inverted: readonly number[];
}

/** The share of a response's variance that a population has in common. */
export const COMMON_SHARE = 0.3;

/** A source's response is the common one times one of these, plus a part of its own. 0 is an unrelated source. */
const SIGNS = [1, -1, 0];
const LOG_PRIORS = [0.8, 0.02, 0.18].map(Math.log);

const CHAINS = 3;
const BURN_IN = 10;
const KEPT_SWEEPS = 40;
const GREATEST_R_HAT = 1.1;

/** Chains whose share of matched sources stays within this range agree, and their R-hat would compare only rounding. */
const NEGLIGIBLE_RANGE = 0.01;

/** Gibbs-samples every source's sign with the common response integrated out. */
export function matchSources(
  sources: readonly Observation[],
  variances: Float64Array,
  random: Random,
): { agreements: Agreement[]; convergence: Convergence } {
  const members = sources.map((source) => memberOf(source, variances));
  const chains = Array.from({ length: CHAINS }, () => runChain(members, variances, random));
  // The likelihood cannot tell a state from its mirror image, so each chain is turned to face the first.
  const leanings = chains.map(({ upright, inverted }) =>
    upright.map((share, index) => share - inverted[index]),
  );
  const facing = chains.map((chain, index) => {
    const alike = leanings[index].reduce(
      (total, leaning, source) => total + leaning * leanings[0][source],
      0,
    );
    return alike >= 0 ? chain : { ...chain, upright: chain.inverted, inverted: chain.upright };
  });
  return {
    agreements: sources.map((_, source) => ({
      upright: facing.map(({ upright }) => upright[source]),
      inverted: facing.map(({ inverted }) => inverted[source]),
    })),
    convergence: convergenceOf(chains.map(({ matchedShare }) => matchedShare)),
  };
}

function convergenceOf(traces: readonly Float64Array[]): Convergence {
  const shares = traces.flatMap((trace) => [...trace]);
  if (Math.max(...shares) - Math.min(...shares) < NEGLIGIBLE_RANGE)
    return { rHat: 1, effectiveSamples: shares.length, converged: true };
  const rHat = Math.min(splitRHat(traces), Number.MAX_VALUE);
  return { rHat, effectiveSamples: effectiveSampleSize(traces), converged: rHat <= GREATEST_R_HAT };
}

interface Member {
  readonly coordinates: Float64Array;
  /** The variances about the common response: the person's own part, and the noise. */
  readonly spread: Float64Array;
  readonly unrelatedLogDensity: number;
}

function memberOf({ coordinates, noiseVariance }: Observation, variances: Float64Array): Member {
  let total = 0;
  variances.forEach((variance, i) => {
    total += Math.log(variance + noiseVariance) + coordinates[i] ** 2 / (variance + noiseVariance);
  });
  const spread = variances.map((variance) => (1 - COMMON_SHARE) * variance + noiseVariance);
  return { coordinates, spread, unrelatedLogDensity: -total / 2 };
}

/** The posterior of the common response, given the sources now matched. */
class CommonResponse {
  private readonly precision: Float64Array;
  private readonly weightedSum: Float64Array;

  constructor(variances: Float64Array) {
    this.precision = variances.map((variance) => 1 / (COMMON_SHARE * variance));
    this.weightedSum = new Float64Array(variances.length);
  }

  /** `weight` is 1 to add a source and -1 to take it out again. */
  include({ coordinates, spread }: Member, sign: number, weight: number): void {
    if (sign === 0) return;
    for (let i = 0; i < spread.length; i++) {
      const precision = weight / spread[i];
      this.precision[i] += precision;
      this.weightedSum[i] += sign * precision * coordinates[i];
    }
  }

  /** The predictive log density of a source that is not included, for each of `SIGNS`. */
  logDensities({ coordinates, spread, unrelatedLogDensity }: Member): number[] {
    let squares = 0;
    let products = 0;
    let logDeterminant = 0;
    let determinant = 1;
    for (let i = 0; i < spread.length; i++) {
      const uncertainty = 1 / this.precision[i];
      const expected = this.weightedSum[i] * uncertainty;
      const precision = 1 / (spread[i] + uncertainty);
      squares += (coordinates[i] * coordinates[i] + expected * expected) * precision;
      products += coordinates[i] * expected * precision;
      determinant *= precision;
      // One logarithm for every sixteen factors: they are the dearest step.
      if (i % 16 === 15) {
        logDeterminant += Math.log(determinant);
        determinant = 1;
      }
    }
    const level = (logDeterminant + Math.log(determinant) - squares) / 2;
    return [level + products, level - products, unrelatedLogDensity];
  }
}

interface Chain {
  readonly upright: Float64Array;
  readonly inverted: Float64Array;
  /** After each sweep. */
  readonly matchedShare: Float64Array;
}

function runChain(members: readonly Member[], variances: Float64Array, random: Random): Chain {
  const common = new CommonResponse(variances);
  // Sources join one by one in an order of the chain's own, which disperses the starts.
  const order = random.shuffled([...members.keys()]);
  const signs = members.map(() => 0);
  const [upright, inverted] = [new Float64Array(members.length), new Float64Array(members.length)];
  const matchedShare = new Float64Array(KEPT_SWEEPS);
  for (let sweep = -BURN_IN; sweep < KEPT_SWEEPS; sweep++) {
    for (const source of order) {
      common.include(members[source], signs[source], -1);
      const chances = softmax(
        common.logDensities(members[source]).map((density, i) => density + LOG_PRIORS[i]),
      );
      const draw = random.uniform();
      signs[source] = SIGNS[draw < chances[0] ? 0 : draw < chances[0] + chances[1] ? 1 : 2];
      common.include(members[source], signs[source], 1);
      if (sweep < 0) continue;
      upright[source] += chances[0] / KEPT_SWEEPS;
      inverted[source] += chances[1] / KEPT_SWEEPS;
      matchedShare[sweep] += (chances[0] + chances[1]) / members.length;
    }
    // No single step leads to the mirror image, which the prior prefers once most signs are negative.
    if (sweep < 0 && mean(signs) < 0) {
      members.forEach((member, source) => {
        common.include(member, signs[source], -1);
        signs[source] *= -1;
        common.include(member, signs[source], 1);
      });
    }
  }
  return { upright, inverted, matchedShare };
}
