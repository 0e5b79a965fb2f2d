import { type Random, addScaled } from '@bsm/numerics';
import type { Convergence } from '../findings';
import { Chain } from './chain';
import { type Traces, effectiveSampleSize, splitRHat } from './diagnostics';
import type { ResponseDraw } from './likelihood';
import { ModeProposal } from './modes';
import type { NoiseParameters, Posterior } from './posterior';

const GOOD_R_HAT = 1.01;
const GOOD_EFFECTIVE_SAMPLES = 400;

/** Stands in for an infinite R-hat, which JSON could not hold. */
const WORST_R_HAT = 1000;

/** With no fixed length, chains keep this many sweeps, and double that while they have not converged. */
const FIRST_ROUND = 1000;
const MAX_DOUBLINGS = 4;

/** About how many sets of responses the first round draws, over all chains. */
const RESPONSE_DRAWS = 1000;

const SWEEPS_BETWEEN_REPORTS = 250;

export interface SamplerSettings {
  readonly chains: number;
  readonly burnIn: number;
  /** For each chain, burn-in included. */
  readonly sweeps?: number;
}

export interface Draw {
  readonly noise: NoiseParameters;
  /** Target, then non-target. */
  readonly responses: readonly ResponseDraw[];
}

export interface Sample {
  /** [chain][source] */
  readonly matchProbabilities: readonly Float64Array[];
  readonly draws: readonly Draw[];
  readonly convergence: Convergence;
}

/** `report` gets the share of the work done, and may throw to cancel it. */
export function samplePosterior(
  posterior: Posterior,
  { chains, burnIn, sweeps }: SamplerSettings,
  random: Random,
  report: (share: number) => void,
): Sample {
  const proposal = new ModeProposal(posterior);
  const firstRound = sweeps === undefined ? FIRST_ROUND : sweeps - burnIn;
  const thinning = Math.max(1, Math.floor((chains * firstRound) / RESPONSE_DRAWS));
  const runs = Array.from({ length: chains }, (_, index) => {
    // The first chain starts with no source matched, and the last with all.
    const chain = new Chain(posterior, proposal, random.fork(), index / Math.max(1, chains - 1));
    return new Run(posterior, chain, { burnIn, thinning }, random.fork());
  });

  for (let round = 0; ; round++) {
    const from = runs[0].sweeps;
    const to = burnIn + firstRound * 2 ** round;
    while (runs[0].sweeps < to) {
      const next = Math.min(to, runs[0].sweeps + SWEEPS_BETWEEN_REPORTS);
      for (const run of runs) run.advanceTo(next);
      const share = (next - from) / (to - from);
      // Whether another round will follow is not known, so each takes three quarters of what is left.
      report(sweeps === undefined ? 1 - (1 - 0.75 * share) / 4 ** round : share);
    }
    const convergence = convergenceOf(runs);
    if (convergence.converged || sweeps !== undefined || round === MAX_DOUBLINGS) {
      return {
        matchProbabilities: runs.map((run) => run.matchProbabilities()),
        draws: runs.flatMap((run) => run.draws),
        convergence,
      };
    }
  }
}

/** A chain and what is kept of it. */
class Run {
  sweeps = 0;
  readonly draws: Draw[] = [];
  /** For the log density, ρ, η and each logarithm, its value in each kept sweep. */
  private readonly values: number[][];
  /** For each source, the kept sweeps in which it was matched. */
  private readonly matchedSweeps: number[][];
  private readonly conditionalSums: Float64Array;

  constructor(
    private readonly posterior: Posterior,
    private readonly chain: Chain,
    private readonly plan: { readonly burnIn: number; readonly thinning: number },
    private readonly random: Random,
  ) {
    this.values = Array.from({ length: 3 + chain.point.logs.length }, () => []);
    this.matchedSweeps = posterior.lenders.map(() => []);
    this.conditionalSums = new Float64Array(posterior.lenders.length);
  }

  advanceTo(sweeps: number): void {
    const { burnIn } = this.plan;
    for (; this.sweeps < sweeps; this.sweeps++) {
      if (this.sweeps < burnIn / 2) this.chain.settle();
      else this.chain.sweep();
      if (this.sweeps >= burnIn) this.keep(this.sweeps - burnIn);
    }
  }

  /** The mean of the conditional probabilities, which varies less than the mean of the draws. */
  matchProbabilities(): Float64Array {
    return this.conditionalSums.map((total) => total / this.values[0].length);
  }

  parameterTraces(): Float64Array[] {
    return this.values.map((values) => new Float64Array(values));
  }

  everMatched(source: number): boolean {
    return this.matchedSweeps[source].length > 0;
  }

  matchTrace(source: number): Float64Array {
    const trace = new Float64Array(this.values[0].length);
    for (const sweep of this.matchedSweeps[source]) trace[sweep] = 1;
    return trace;
  }

  private keep(index: number): void {
    const { point, matched, logDensity, conditionals } = this.chain;
    this.values[0].push(logDensity);
    this.values[1].push(point.rho);
    this.values[2].push(point.eta);
    for (let i = 0; i < point.logs.length; i++) this.values[3 + i].push(point.logs[i]);
    for (const source of matched) this.matchedSweeps[source].push(index);
    addScaled(this.conditionalSums, conditionals);
    if (index % this.plan.thinning !== 0) return;
    this.draws.push({
      noise: this.posterior.noiseAt(point),
      responses: this.posterior.drawResponses(point, matched, this.random),
    });
  }
}

function convergenceOf(runs: readonly Run[]): Convergence {
  const parameters = runs.map((run) => run.parameterTraces());
  const quantities: Traces[] = parameters[0].map((_, index) => parameters.map((traces) => traces[index]));
  runs[0].matchProbabilities().forEach((_, source) => {
    if (runs.some((run) => run.everMatched(source)))
      quantities.push(runs.map((run) => run.matchTrace(source)));
  });
  const rHat = Math.min(WORST_R_HAT, Math.max(...quantities.map(splitRHat)));
  const effectiveSamples = Math.min(...quantities.map(effectiveSampleSize));
  return {
    rHat,
    effectiveSamples,
    converged: rHat <= GOOD_R_HAT && effectiveSamples >= GOOD_EFFECTIVE_SAMPLES,
  };
}
