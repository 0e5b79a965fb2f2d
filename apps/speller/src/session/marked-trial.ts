import type { Seconds } from '@bsm/core';
import { lslClock } from '@bsm/lsl-source';
import type { Schedule } from '@bsm/speller-decoder';
import type { Trial } from '../server/task';
import type { TrialPlan } from '../shared/replies';
import type { Setup } from './context';
import type { Recorder } from './recorder';

export interface TrialOptions {
  readonly schedule: Schedule;
  readonly sequences: number;
  readonly cue?: number;
  onEnd(): void;
}

/** A trial that writes its markers. One that is called off before its first flash leaves none. */
export class MarkedTrial implements Trial {
  readonly plan: TrialPlan;
  readonly number: number;
  readonly startTime = lslClock();
  lastFlashTime = -Infinity;
  flashes = 0;
  isDecided = false;
  hasEnded = false;

  constructor(
    private readonly recorder: Recorder,
    private readonly setup: Setup,
    private readonly options: TrialOptions,
  ) {
    const { pauseMs, flashMs, gapMs } = setup.settings;
    const { schedule, sequences, cue } = options;
    const groups = Array.from({ length: sequences }, () => schedule.nextSequence()).flat();
    const slots = groups.map((keys) => (keys.length > 0 ? keys : null));
    this.plan = { slots, cue, pauseMs, flashMs, gapMs };
    this.number = recorder.trials;
  }

  get isComplete(): boolean {
    return this.flashes === this.plan.slots.filter((slot) => slot !== null).length;
  }

  flash(keys: readonly number[], frameTime: Seconds): void {
    const { recorder, number: trial, plan } = this;
    const { keyboard, settings } = this.setup;
    const time = frameTime + settings.delayMs / 1000;
    if (this.flashes++ === 0) {
      recorder.trials++;
      recorder.mark({
        kind: 'trial-start',
        time: Math.min(this.startTime, time),
        trial,
        cue: plan.cue,
        keyboard,
      });
    }
    this.lastFlashTime = time;
    recorder.mark({ kind: 'flash', time, trial, keys });
  }

  end(): void {
    const { number: trial, flashes } = this;
    // A free trial that stops early is not marked as aborted. Its flashes were real, and the mark would race
    // with their epochs, so that the live decision and the recording's could differ.
    const aborted = this.plan.cue !== undefined && !this.isComplete;
    this.hasEnded = true;
    if (flashes > 0)
      this.recorder.mark({
        kind: 'trial-end',
        time: lslClock(),
        trial,
        flashes,
        ...(aborted && { aborted }),
      });
    this.options.onEnd();
  }
}
