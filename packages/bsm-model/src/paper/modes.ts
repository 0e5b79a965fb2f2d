import { type Random, logSumExp, logistic } from '@bsm/numerics';
import { Laplace, drawIndex } from './laplace';
import { type Peak, findPeak } from './peak';
import type { Matched, Point, Posterior } from './posterior';

const MAX_MODES = 32;

/** A peak this far below the highest log density is not worth approximating. */
const NEGLIGIBLE_DROP = 20;

/** Bounds the log odds of a proposed match, so that any set of matches can be proposed. */
const ODDS_LIMIT = 10;

interface Mode {
  readonly parameters: Laplace;
  /** For each source, the log odds and the probability that a proposal matches it. */
  readonly logOdds: Float64Array;
  readonly probabilities: Float64Array;
  readonly logNoneMatched: number;
  /** The log of the posterior mass around the mode, roughly. */
  readonly logMass: number;
}

/**
 * A proposal for parameters and matches together, made of the posterior's modes.
 *
 * Sources that resemble one another hold each other in the match, and a large source pins the parameters to its own, so
 * a sampler that changes one thing at a time may never leave the mode it starts in. This proposal jumps between modes.
 * It need only be roughly right: the Metropolis-Hastings rule keeps the posterior exact.
 */
export class ModeProposal {
  private readonly modes: readonly Mode[];
  private readonly logWeights: Float64Array;
  private readonly terms: Float64Array;

  constructor(posterior: Posterior) {
    const peaks = findModes(posterior).sort((a, b) => b.logDensity - a.logDensity);
    this.modes = peaks
      .filter(({ logDensity }) => logDensity > peaks[0].logDensity - NEGLIGIBLE_DROP)
      .slice(0, MAX_MODES)
      .map((peak) => approximate(posterior, peak));
    const logMasses = Float64Array.from(this.modes, ({ logMass }) => logMass);
    const logTotal = logSumExp(logMasses);
    this.logWeights = logMasses.map((logMass) => logMass - logTotal);
    this.terms = new Float64Array(this.modes.length);
  }

  /** Overwrites `point` with proposed parameters, and returns the proposed matches. */
  draw(point: Point, random: Random): Matched {
    const { parameters, probabilities } = this.modes[drawIndex(this.logWeights, random)];
    parameters.draw(point, random);
    const matched: number[] = [];
    for (let source = 0; source < probabilities.length; source++) {
      if (random.uniform() < probabilities[source]) matched.push(source);
    }
    return matched;
  }

  logDensity(point: Point, matched: Matched): number {
    for (let index = 0; index < this.modes.length; index++) {
      const { parameters, logOdds, logNoneMatched } = this.modes[index];
      let term = this.logWeights[index] + parameters.logDensity(point) + logNoneMatched;
      for (const source of matched) term += logOdds[source];
      this.terms[index] = term;
    }
    return logSumExp(this.terms);
  }
}

/** Climbs from no match and from each single match. A climb ends where it joins an earlier one. */
function findModes(posterior: Posterior): Peak[] {
  const alone = findPeak(posterior, []);
  const visited = new Set<string>();
  const modes: Peak[] = [];
  const climb = (start: Point, from: Matched): void => {
    for (let point = start, matched = from; !visited.has(matched.join());) {
      visited.add(matched.join());
      const peak = findPeak(posterior, matched, point);
      point = peak.point;
      matched = posterior.revisitMatches(point, matched, (_, logOdds) => logOdds > 0);
      if (matched.join() === peak.matched.join()) modes.push(peak);
    }
  };
  climb(alone.point, []);
  posterior.lenders.forEach((_, first) => {
    // A source is held in while it gathers its likes, which may be a mode together though none is alone.
    const { point } = findPeak(posterior, [first], alone.point);
    climb(
      point,
      posterior.revisitMatches(point, [first], (source, logOdds) => source === first || logOdds > 0),
    );
  });
  return modes.length > 0 ? modes : [alone];
}

function approximate(posterior: Posterior, peak: Peak): Mode {
  const logOdds = new Float64Array(posterior.lenders.length);
  posterior.revisitMatches(peak.point, peak.matched, (source, odds) => {
    logOdds[source] = Math.max(-ODDS_LIMIT, Math.min(ODDS_LIMIT, odds));
    return peak.matched.includes(source);
  });
  const parameters = new Laplace(posterior, peak);
  const logNoneMatched = logOdds.reduce((total, odds) => total + Math.log(logistic(-odds)), 0);
  const logPeakShare = peak.matched.reduce((total, source) => total + logOdds[source], logNoneMatched);
  const probabilities = logOdds.map(logistic);
  return {
    parameters,
    logOdds,
    probabilities,
    logNoneMatched,
    logMass: parameters.logEvidence - logPeakShare,
  };
}
