import { type Epoch, type Flash, type NoticeOptions, type Scored, type Timed, isDamaged } from '@bsm/core';
import type { Matrix } from '@bsm/numerics';
import { Aligner, type Alignment } from './alignment';
import { isFiniteThroughout, usableValues } from './calibration';
import { FatigueTracker } from './fatigue';
import { GainGuard } from './gain-guard';
import type { GradedModel } from './model';
import { NO_FLASHES, type Rule, addFlash, read } from './rule';
import { TrialTallies } from './tallies';

/** A flash as the model saw it. */
export interface Sighting {
  readonly flash: Flash;
  /** Channels x time, in the model's units. */
  readonly values: Matrix;
  /** For each key lit. */
  readonly fatigues: readonly number[];
}

/** Scores one stream of epochs. For flashes it follows each key through its trial. */
export class GradedScorer {
  private readonly guard: GainGuard;
  private readonly fatigue = new FatigueTracker();
  private tallies = new TrialTallies();
  private trial: number | undefined;
  private current: { alignment: Alignment; aligner: Aligner; rule: Rule } | undefined;

  constructor(
    private readonly model: GradedModel,
    options: NoticeOptions,
  ) {
    this.guard = new GainGuard(model.channels, options);
    if (model.user) this.use(model.user.alignment, model.user.rule);
  }

  get rule(): Rule | undefined {
    return this.current?.rule;
  }

  /** Changes the rule. `sightings`, the trial's flashes so far, are scored again by it. */
  use(alignment: Alignment, rule: Rule, sightings?: readonly Sighting[]): void {
    const aligner = new Aligner(alignment, this.model.components);
    this.current = { alignment, aligner, rule };
    if (!sightings) return;
    this.tallies.clear();
    for (const { flash, values, fatigues } of sightings)
      this.tallies.add(rule, flash, read(rule, aligner.align(values)), fatigues);
  }

  /** `onSighting` gets each flash that has a usable epoch. */
  score<Event>(epoch: Epoch<Event>, onSighting?: (sighting: Sighting) => void): Scored<Event> {
    const { event } = epoch;
    const flash = isFlash(event) ? event : undefined;
    if (flash && flash.trial !== this.trial) [this.trial, this.tallies] = [flash.trial, new TrialTallies()];
    const fatigues = flash ? this.fatigue.next(flash.keys, flash.time) : [];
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
    if (flash) onSighting?.({ flash, values, fatigues });
    if (!this.current) return { event, logRatio: 0, artefacts };

    const { aligner, rule } = this.current;
    const reading = read(rule, aligner.align(values));
    const { output, energy } = addFlash(rule, NO_FLASHES, reading, rule.usualFatigue);
    const logRatio = output - energy / 2;
    if (!flash) return { event, logRatio, artefacts };
    this.tallies.add(rule, flash, reading, fatigues);
    return { event, logRatio, artefacts, keyLogRatios: this.tallies.steps(rule, flash.keys) };
  }
}

function isFlash(event: unknown): event is Flash {
  const { keys, trial } = (event ?? {}) as Partial<Flash>;
  return Array.isArray(keys) && typeof trial === 'number';
}
