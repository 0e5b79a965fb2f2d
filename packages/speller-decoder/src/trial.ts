import { isDamaged, type Flash, type Scored, type Seconds, type TrialOutcome } from '@bsm/core';
import { argMax, logistic } from '@bsm/numerics';
import { Evidence } from './evidence';
import { SequenceCounter } from './sequences';
import type { Limits } from './stopping';

export interface Posterior {
  readonly trial: number;
  /** The onset of the latest flash. */
  readonly time: Seconds;
  readonly flashes: number;
  /** With a fraction for an unfinished sequence. */
  readonly sequences: number;
  /** One for each key. With `idleProbability` they sum to 1. */
  readonly probabilities: Float64Array;
  /** That no key is attended; 0 unless the idle test is on. */
  readonly idleProbability: number;
}

type Status = TrialOutcome['status'];

/** Attention is taken to be nine times as likely as looking away. The error rates do not depend on this. */
const ATTENTION_LOG_ODDS = Math.log(9);

/** The state of one selection, and the rules that end it. */
export class Trial {
  flashes = 0;
  damagedFlashes = 0;
  private informativeFlashes = 0;
  private readonly evidence: Evidence;
  private readonly sequences: SequenceCounter;
  private readonly unlit: Set<number>;
  private latest: Posterior | undefined;

  constructor(
    readonly id: number,
    private time: Seconds,
    prior: Float64Array,
    columns: number,
    private readonly limits: Limits,
  ) {
    this.evidence = new Evidence(prior, columns);
    this.sequences = new SequenceCounter(prior.length);
    this.unlit = new Set(prior.keys());
  }

  /** False for a flash past the last sequence, which comes when that sequence lost a marker. */
  hasRoomFor({ keys }: Flash): boolean {
    return this.sequences.indexOf(keys) < this.limits.maxSequences;
  }

  add(scored: Scored<Flash>): void {
    const { keys, time } = scored.event;
    this.sequences.add(keys);
    for (const key of keys) this.unlit.delete(key);
    this.flashes++;
    this.time = time;
    this.latest = undefined;
    if (isDamaged(scored) || !hasFiniteRatios(scored)) this.damagedFlashes++;
    else if (keys.length > 0) {
      this.evidence.add(scored);
      this.informativeFlashes++;
    }
  }

  get posterior(): Posterior {
    if (this.latest) return this.latest;
    const idleProbability = this.limits.idle
      ? logistic(-ATTENTION_LOG_ODDS - this.evidence.attentionLogRatio())
      : 0;
    this.latest = {
      trial: this.id,
      time: this.time,
      flashes: this.flashes,
      sequences: this.sequences.progress,
      probabilities: this.evidence.probabilities().map((share) => share * (1 - idleProbability)),
      idleProbability,
    };
    return this.latest;
  }

  /** How the flashes fail to fit the keyboard, once that can no longer be put down to a lost marker. */
  get misfit(): string | undefined {
    if (this.sequences.completed < 2) return undefined;
    if (this.unlit.size > 0) return `never lit ${this.unlit.size} of the keys`;
    return this.sequences.hasSeenWhole ? undefined : 'did not light all keys equally often';
  }

  /** Whether the evidence that some key is attended allows one to be typed. */
  get isAttended(): boolean {
    const { idle } = this.limits;
    return !idle || this.evidence.attentionLogRatio() >= idle.attendingAbove;
  }

  /** The status, if the trial needs no more flashes. */
  statusSoFar(): Status | undefined {
    const { minSequences, maxSequences, idle } = this.limits;
    if (this.sequences.completed >= maxSequences) return this.finalStatus();
    if (this.sequences.completed < minSequences) return undefined;
    if (this.isSure()) return 'sure';
    if (idle && this.evidence.attentionLogRatio() <= idle.idleBelow) return this.finalStatus();
    return undefined;
  }

  /** The status when no more flashes will count. */
  finalStatus(): Status {
    if (this.isSure()) return 'sure';
    if (this.hasLostTooMuch() || this.informativeFlashes === 0) return 'damaged';
    return this.limits.idle && this.evidence.attentionLogRatio() < 0 ? 'idle' : 'unsure';
  }

  /** With a sequence's worth of flashes gone, or a quarter of all, a best guess may never have been seen lit. */
  private hasLostTooMuch(): boolean {
    return this.damagedFlashes * Math.max(this.sequences.progress, 4) >= this.flashes;
  }

  private isSure(): boolean {
    if (this.informativeFlashes === 0 || !this.isAttended) return false;
    const { probabilities } = this.posterior;
    return probabilities[argMax(probabilities)] >= this.limits.probability;
  }
}

function hasFiniteRatios({
  logRatio,
  keyLogRatios,
  neighbourLogRatio = 0,
  drawLogRatios,
}: Scored<Flash>): boolean {
  const allFinite = (ratios?: Float64Array): boolean => ratios?.every(Number.isFinite) ?? true;
  return Number.isFinite(logRatio + neighbourLogRatio) && allFinite(keyLogRatios) && allFinite(drawLogRatios);
}
