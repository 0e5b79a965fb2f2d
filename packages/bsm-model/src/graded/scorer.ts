import { type Epoch, type Flash, type NoticeOptions, type Scored, type Timed, isDamaged } from '@bsm/core';
import { Aligner, type Alignment } from './alignment';
import { isFiniteThroughout, usableValues } from './calibration';
import { FatigueTracker } from './fatigue';
import { GainGuard } from './gain-guard';
import type { Mixture } from './mixture';
import type { GradedModel } from './model';
import { type Rule, logRatioAt, neighbourLogRatio, read, tallyOf } from './rule';
import { type Sighting, TrialTallies } from './tallies';

/** Scores one stream of epochs. For flashes it follows each key through its trial. */
export class GradedScorer {
  private readonly guard: GainGuard;
  private readonly fatigue = new FatigueTracker();
  private tallies = new TrialTallies();
  private trial: number | undefined;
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

  /** Changes the rule for single epochs, and the mixture for keys. `sightings` are the present trial's so far. */
  use(alignment: Alignment, rule: Rule, mixture: Mixture, sightings: readonly Sighting[] = []): void {
    const aligner = new Aligner(alignment, this.model.components);
    this.current = { alignment, aligner, rule, mixture };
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
    const tally = tallyOf(rule, read(rule, aligned));
    const logRatio = logRatioAt(1, tally);
    if (!sighting) return { event, logRatio, artefacts };
    this.tallies.add(sighting, aligned);
    return {
      event,
      logRatio,
      artefacts,
      keyLogRatios: this.tallies.steps(sighting.flash.keys),
      neighbourLogRatio: neighbourLogRatio(tally),
    };
  }

  /** Places a flash among the earlier ones, whether or not its epoch is of use. */
  private follow(flash: Flash): Omit<Sighting, 'values'> {
    if (flash.trial !== this.trial)
      [this.trial, this.tallies] = [flash.trial, new TrialTallies(this.mixture)];
    return { flash, fatigues: this.fatigue.next(flash.keys, flash.time) };
  }
}

function isFlash(event: unknown): event is Flash {
  const { keys, trial } = (event ?? {}) as Partial<Flash>;
  return Array.isArray(keys) && typeof trial === 'number';
}
