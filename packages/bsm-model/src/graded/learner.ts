import {
  BsmError,
  type Epoch,
  type Flash,
  type NoticeOptions,
  type Scored,
  type TrialOutcome,
} from '@bsm/core';
import { sum } from '@bsm/numerics';
import { Aligner, type Alignment, estimateAlignment, hasSignal, topUp } from './alignment';
import { Batch, type Experience, addExperience, noiseOf } from './experience';
import { findingsOf } from './findings';
import type { Prior } from './hypotheses';
import { type Lesson, experienceOfLesson, keyProbabilities } from './labelling';
import { mixtureOf, withFreshStart } from './mixture';
import { type GradedModel, type UserState, priorOf } from './model';
import type { Noise } from './noise';
import { type Solution, solve } from './rule';
import { GradedScorer } from './scorer';
import type { Sighting } from './tallies';

/** How a trial ended. `cue` is the attended key, for a calibration trial. */
export type Outcome = TrialOutcome & { readonly cue?: number };

/** Trials are kept as epochs, which can be aligned and labelled anew, up to this many flashes. */
const RECENT_FLASHES = 480;

/** Older trials are kept as sums, which fade so that they never count as more epochs than this. */
const REMEMBERED_FLASHES = 4000;

/** The alignment rests on this many epochs, of which an earlier session gives what the present one lacks. */
const ALIGNING_FLASHES = 360;

/** After each character, at most this many earlier trials are labelled anew, of those less sure than `SETTLED`. */
const RELABELLED_TRIALS = 3;
const SETTLED = 0.99;

/** While no recent trial is this sure, the model may have learned from wrong labels, and the pool gets a new chance. */
const LOST = 0.9;

/** Without calibration, the first rule comes after this many flashes, and a better one at each doubling. */
const FIRST_FIT = 6;

/** Bounds the memory of a trial that never ends. */
const LONGEST_TRIAL = 2000;

/** Outcomes may lag this many trials behind the flashes. */
const OPEN_TRIALS = 4;

/** Scores flashes, and learns from each finished trial by expectation-maximisation. */
export class Learner {
  private readonly scorer: GradedScorer;
  private readonly prior: Prior;
  /** By trial, every flash so far; undefined where its epoch was of no use. */
  private readonly open = new Map<number, (Sighting | undefined)[]>();
  private readonly recent: { lesson: Lesson; probabilities: Float64Array }[] = [];
  private latestTrial = NaN;
  private past: Experience | undefined;
  private learned: { user: UserState; solution: Solution } | undefined;
  /** The first flashes of a user who has not calibrated. */
  private warmUp: Sighting[] | undefined;

  constructor(
    private readonly model: GradedModel,
    private readonly keyCount: number,
    private readonly options: NoticeOptions,
  ) {
    this.scorer = new GradedScorer(model, options);
    this.prior = priorOf(model);
    this.past = model.user?.experience;
    this.warmUp = model.user ? undefined : [];
  }

  score<Event extends Flash>(epoch: Epoch<Event>): Scored<Event> {
    const { trial, keys } = epoch.event;
    for (const key of keys) this.requireKey(key);
    this.latestTrial = trial;
    const flashes = this.flashesOf(trial);
    let seen: Sighting | undefined;
    const scored = this.scorer.score(epoch, (sighting) => {
      seen = sighting;
      this.warmUpWith(sighting, flashes);
    });
    if (flashes.length < LONGEST_TRIAL) flashes.push(seen);
    return scored;
  }

  /** Returns whether anything was learned. */
  learn({ trial, flashes, status, cue }: Outcome): boolean {
    if (cue !== undefined) this.requireKey(cue);
    const sightings = (this.open.get(trial) ?? [])
      .slice(0, flashes)
      .filter((sighting) => sighting !== undefined);
    this.open.delete(trial);
    if (status === 'idle' || status === 'damaged' || sightings.length < 2) return false;
    const lessons = [...this.recent.map(({ lesson }) => lesson), { sightings, cue }];
    const own = estimateAlignment(lessons.flatMap((lesson) => lesson.sightings.map(({ values }) => values)));
    if (!hasSignal(own)) return false;
    const alignment = this.model.user ? topUp(own, this.model.user.alignment, ALIGNING_FLASHES) : own;
    const batches = this.batchesOf(lessons, alignment);

    // The new trial's first label comes from the rule that scored it, which had not learned from it.
    const beliefs = [
      ...this.recent.map(({ probabilities }) => probabilities),
      keyProbabilities({ sightings, cue }, batches[batches.length - 1], this.scorer.mixture, this.keyCount),
    ];
    const partOf = (index: number): Experience =>
      experienceOfLesson(lessons[index], batches[index], beliefs[index]);
    const parts = lessons.map((_, index) => partOf(index));

    // A rule that had learned from a trial would confirm its label, right or wrong, so the others judge it.
    let noise: Noise | undefined;
    for (const index of leastSure(beliefs.slice(0, -1))) {
      noise ??= noiseOf(this.withPast(parts));
      const others = this.withPast(parts.filter((_, other) => other !== index));
      const mixture = mixtureOf(solve(this.prior, others, noise), others);
      beliefs[index] = keyProbabilities(lessons[index], batches[index], mixture, this.keyCount);
      parts[index] = partOf(index);
    }

    const experience = this.withPast(parts);
    const solution = solve(this.prior, experience);
    this.recent.splice(
      0,
      Infinity,
      ...lessons.map((lesson, index) => ({ lesson, probabilities: beliefs[index] })),
    );
    this.retire(parts);
    this.learned = { user: { alignment, experience, rule: solution.rule }, solution };
    this.warmUp = undefined;
    const mixture = mixtureOf(solution, experience);
    const isLost = this.model.population !== null && beliefs.every((belief) => Math.max(...belief) < LOST);
    this.scorer.use(
      alignment,
      solution.rule,
      isLost ? withFreshStart(mixture, this.prior, solution, experience) : mixture,
      // The outcome may have come after the next trial began.
      this.open.get(this.latestTrial)?.filter((flash) => flash !== undefined),
    );
    return true;
  }

  /** A function that gives the model as it is now, however much later it is called. */
  snapshot(): () => GradedModel {
    const { model, prior, learned } = this;
    if (!learned) return () => model;
    return () => ({
      ...model,
      user: learned.user,
      findings: findingsOf(model, prior, learned.user, learned.solution),
    });
  }

  private batchesOf(lessons: readonly Lesson[], alignment: Alignment): Batch[] {
    const aligner = new Aligner(alignment, this.model.components);
    return lessons.map(({ sightings }) => new Batch(sightings.map(({ values }) => aligner.align(values))));
  }

  private withPast(parts: readonly Experience[]): Experience {
    return addExperience(...[...parts, ...(this.past ? [this.past] : [])].map((part) => [1, part] as const));
  }

  /** Turns the oldest trials into sums, with their labels frozen. */
  private retire(parts: readonly Experience[]): void {
    let flashes = sum(parts.map(({ count }) => count));
    for (const part of parts.slice(0, -1)) {
      if (flashes <= RECENT_FLASHES) return;
      flashes -= part.count;
      this.recent.shift();
      const kept = Math.min(1, (REMEMBERED_FLASHES - part.count) / (this.past?.count ?? 1));
      this.past = this.past ? addExperience([kept, this.past], [1, part]) : part;
    }
  }

  /** Fits the noise to the flashes so far, which needs no labels, and scores with the pool's response. */
  private warmUpWith(sighting: Sighting, earlier: readonly (Sighting | undefined)[]): void {
    if (!this.warmUp || this.warmUp.length >= RECENT_FLASHES) return;
    const count = this.warmUp.push(sighting);
    if (!Number.isInteger(Math.log2(count / FIRST_FIT)) || count < FIRST_FIT) return;
    const alignment = estimateAlignment(this.warmUp.map(({ values }) => values));
    if (!hasSignal(alignment)) return;
    const lesson = { sightings: this.warmUp };
    const [batch] = this.batchesOf([lesson], alignment);
    const experience = experienceOfLesson(lesson, batch, new Float64Array(this.keyCount));
    const solution = solve(this.prior, experience);
    this.scorer.use(
      alignment,
      solution.rule,
      mixtureOf(solution, experience),
      earlier.filter((flash) => flash !== undefined),
    );
  }

  private flashesOf(trial: number): (Sighting | undefined)[] {
    const flashes = this.open.get(trial) ?? [];
    this.open.set(trial, flashes);
    if (this.open.size > OPEN_TRIALS) this.open.delete([...this.open.keys()][0]);
    return flashes;
  }

  private requireKey(key: number): void {
    if (Number.isInteger(key) && key >= 0 && key < this.keyCount) return;
    throw new BsmError(
      'invalid-data',
      `There is no key ${key} among ${this.keyCount} keys; set keyCount to the size of the keyboard shown.`,
    );
  }
}

/** The positions of the trials whose labels are most in doubt. */
function leastSure(beliefs: readonly Float64Array[]): number[] {
  const sureness = beliefs.map((probabilities) => Math.max(...probabilities));
  return [...beliefs.keys()]
    .filter((index) => sureness[index] < SETTLED)
    .sort((a, b) => sureness[a] - sureness[b])
    .slice(0, RELABELLED_TRIALS);
}
