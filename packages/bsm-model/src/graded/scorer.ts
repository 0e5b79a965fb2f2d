import {
  type Epoch,
  type Flash,
  type NoticeOptions,
  type Scored,
  type Seconds,
  type Timed,
  isDamaged,
} from '@bsm/core';
import { Aligner, type Alignment } from './alignment';
import { isFiniteThroughout, usableValues } from './calibration';
import { FatigueTracker } from './fatigue';
import { GainGuard } from './gain-guard';
import type { Mixture } from './mixture';
import type { GradedModel } from './model';
import { type Rule, logRatioAt, neighbourLogRatio, read, tallyOf } from './rule';
import { type Sighting, TrialTallies } from './tallies';

/** A trial's first flash is a surprise if none has come for this long. */
const PAUSE: Seconds = 1;

/** Scores one stream of epochs. For flashes it follows each key through its trial. */
export class GradedScorer {
  private readonly guard: GainGuard;
  private readonly fatigue = new FatigueTracker();
  private tallies = new TrialTallies();
  private lastFlash: Flash | undefined;
  private current: { alignment: Alignment; aligner: Aligner; rule: Rule; mixture: Mixture } | undefined;

  constructor(
    private readonly model: GradedModel,
    options: NoticeOptions,
  ) {
    this.guard = new GainGuard(model.channels, options);
    if (model.user)
      this.use(model.user.alignment, model.user.rule, [{ probability: 1, rule: model.user.rule }]);
  }

  get mixture(): Mixture | undefined {
    return this.current?.mixture;
  }

  /**
   * Changes the rule for single epochs, and the mixture that follows keys from the next trial on. Given `sightings`,
   * the present trial's flashes so far, it scores those again.
   */
  use(alignment: Alignment, rule: Rule, mixture: Mixture, sightings?: readonly Sighting[]): void {
    const aligner = new Aligner(alignment, this.model.components);
    this.current = { alignment, aligner, rule, mixture };
    if (!sightings) return;
    this.tallies.restart(mixture);
    for (const sighting of sightings) this.tallies.add(sighting, aligner.align(sighting.values));
  }

  /** `onSighting` gets each flash that has a usable epoch. */
  score<Event>(epoch: Epoch<Event>, onSighting?: (sighting: Sighting) => void): Scored<Event> {
    const { event } = epoch;
    const context = isFlash(event) ? this.follow(event) : undefined;
    const raw = usableValues(epoch, this.model);
    if (!raw) {
      const isMarked = isDamaged(epoch) || isFiniteThroughout(epoch.data);
      return {
        event,
        logRatio: 0,
        artefacts: isMarked ? epoch.artefacts : [...epoch.artefacts, 'non-finite'],
      };
    }
    const { artefacts } = epoch;
    const time = (event as Partial<Timed> | null | undefined)?.time;
    const values =
      this.current && this.model.user ? this.guard.correct(raw, this.current.alignment.scales, time) : raw;
    const sighting = context && { ...context, values };
    if (sighting) onSighting?.(sighting);
    if (!this.current) return { event, logRatio: 0, artefacts };

    const { aligner, rule } = this.current;
    const aligned = aligner.align(values);
    if (!sighting) return { event, logRatio: logRatioAt(1, tallyOf(rule, read(rule, aligned))), artefacts };
    this.tallies.add(sighting, aligned);
    const tally = tallyOf(rule, read(rule, aligned, sighting.isOnset));
    return {
      event,
      logRatio: logRatioAt(1, tally),
      artefacts,
      keyLogRatios: this.tallies.steps(sighting.flash.keys),
      neighbourLogRatio: neighbourLogRatio(tally),
    };
  }

  /** Places a flash among the earlier ones, whether or not its epoch is of use. */
  private follow(flash: Flash): Omit<Sighting, 'values'> {
    const isFirst = flash.trial !== this.lastFlash?.trial;
    const isOnset = isFirst && flash.time - (this.lastFlash?.time ?? -Infinity) > PAUSE;
    if (isFirst) this.tallies = new TrialTallies(this.mixture);
    this.lastFlash = flash;
    return { flash, fatigues: this.fatigue.next(flash.keys, flash.time), isOnset };
  }
}

function isFlash(event: unknown): event is Flash {
  const { keys, trial } = (event ?? {}) as Partial<Flash>;
  return Array.isArray(keys) && typeof trial === 'number';
}
