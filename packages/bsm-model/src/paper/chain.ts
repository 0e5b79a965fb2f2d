import { type Random, logistic } from '@bsm/numerics';
import type { ModeProposal } from './modes';
import { type Matched, type Point, type Posterior, copyPoint } from './posterior';
import { GRID_SIZE, gridValue, nearestGridIndex } from './temporal';

/** A random walk in one dimension does best with steps of about this many standard deviations. */
const STEP_DEVIATIONS = 2.4;
const LOG_PSI_STEP = 0.6;

/** A Markov chain over the parameters and the matches. */
export class Chain {
  point: Point;
  matched: Matched;
  logDensity: number;
  /** Each source's probability of a match given all else, in the last sweep. */
  readonly conditionals: Float64Array;
  private spare: Point;

  /** Starts far from the posterior, with each source matched with the probability `matchedShare`. */
  constructor(
    private readonly posterior: Posterior,
    private readonly proposal: ModeProposal,
    private readonly random: Random,
    matchedShare: number,
  ) {
    const guess = posterior.guess();
    this.point = {
      rho: nearestGridIndex(gridValue(guess.rho) + 0.1 * random.normal()),
      eta: random.integer(posterior.etaCount),
      logs: guess.logs.map((value) => value + random.normal()),
    };
    this.spare = copyPoint(this.point);
    this.matched = posterior.lenders.flatMap((_, source) =>
      random.uniform() < matchedShare ? [source] : [],
    );
    this.conditionals = new Float64Array(posterior.lenders.length);
    this.logDensity = posterior.logDensity(this.point, this.matched);
  }

  sweep(): void {
    this.jump(true);
    this.walk();
    this.drawMatches();
  }

  /**
   * A sweep for early burn-in, whose jump ignores the proposal's density. The exact rule would hold a chain that
   * started where the proposal never reaches, however poor that place is.
   */
  settle(): void {
    this.jump(false);
    this.walk();
    this.drawMatches();
  }

  private jump(exact: boolean): void {
    const { proposal, point, spare } = this;
    const matched = proposal.draw(spare, this.random);
    const correction = exact
      ? proposal.logDensity(point, this.matched) - proposal.logDensity(spare, matched)
      : 0;
    if (!this.accept(spare, matched, correction)) return;
    this.point = spare;
    this.spare = point;
    this.matched = matched;
  }

  /** Steps are sized by the samples at hand, which these moves do not change, and so are symmetric. */
  private walk(): void {
    const { posterior, point, random } = this;
    const step = STEP_DEVIATIONS / Math.sqrt(posterior.sampleCount(this.matched));
    for (let index = 0; index < point.logs.length; index++) {
      const before = point.logs[index];
      point.logs[index] += (index < posterior.width ? step * Math.SQRT1_2 : LOG_PSI_STEP) * random.normal();
      if (!this.accept(point, this.matched, 0)) point.logs[index] = before;
    }
    const { rho, eta } = point;
    point.rho += this.gridStep(step / 2);
    if (point.rho < 0 || point.rho >= GRID_SIZE || !this.accept(point, this.matched, 0)) point.rho = rho;
    point.eta += this.gridStep(step);
    if (point.eta < 0 || point.eta >= posterior.etaCount || !this.accept(point, this.matched, 0))
      point.eta = eta;
  }

  private gridStep(size: number): number {
    const step = size * GRID_SIZE * this.random.normal();
    return step < 0 ? Math.floor(step) : Math.ceil(step);
  }

  private drawMatches(): void {
    if (this.conditionals.length === 0) return;
    const matched = this.posterior.revisitMatches(this.point, this.matched, this.drawMatch);
    if (matched.length === this.matched.length && matched.every((source, at) => source === this.matched[at]))
      return;
    this.matched = matched;
    this.logDensity = this.posterior.logDensity(this.point, this.matched);
  }

  private readonly drawMatch = (source: number, logOdds: number): boolean => {
    this.conditionals[source] = logistic(logOdds);
    return this.random.uniform() < this.conditionals[source];
  };

  /** The Metropolis-Hastings rule. */
  private accept(point: Point, matched: Matched, correction: number): boolean {
    const logDensity = this.posterior.logDensity(point, matched);
    const accepted = Math.log(this.random.uniform()) < logDensity - this.logDensity + correction;
    if (accepted) this.logDensity = logDensity;
    return accepted;
  }
}
