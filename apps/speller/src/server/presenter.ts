import type { Seconds } from '@bsm/core';
import { lslClock } from '@bsm/lsl-source';
import type { RequestOf } from '../shared/requests';
import type { Client } from './client';
import type { Task, Trial } from './task';

/** A flash said to be older than this, or further ahead, has a wrong stamp. */
const OLDEST_FLASH: Seconds = 10;
const FURTHEST_AHEAD: Seconds = 1;
/** How long a page has to confirm that it has stopped. */
const HALT_TIMEOUT_MS = 5000;

interface OpenTrial {
  readonly id: number;
  readonly task: Task;
  readonly trial: Trial;
  readonly display: Client;
  readonly ended: Promise<void>;
  readonly resolveEnded: () => void;
  readonly groups: readonly (readonly number[])[];
  shown: number;
  haltTimer?: NodeJS.Timeout;
}

export interface PresenterHandlers {
  onChange(): void;
  onBadFlash(): void;
}

/** Hands a task's trials to the display, one at a time, and brings back the time of each flash. */
export class Presenter {
  /** Whether the operator wants flashes. */
  running = false;
  timing = { flashes: 0, lateFlashes: 0, droppedFrames: 0, clockUncertaintyMs: null as number | null };
  private open: OpenTrial | undefined;
  private nextId = 0;
  private lastFlashTime = -Infinity;

  constructor(private readonly handlers: PresenterHandlers) {}

  /** Starts or halts a trial as the moment requires. Leave out whichever of the two is not fit for flashing. */
  update(task: Task | undefined, display: Client | undefined): void {
    const { open, running } = this;
    if (open) {
      if (!running || open.trial.isDecided || task !== open.task || display !== open.display) this.halt(open);
    } else if (running && task && display) {
      const trial = task.nextTrial();
      if (trial) this.offer(task, trial, display);
    }
  }

  stop(): Promise<void> {
    this.running = false;
    this.handlers.onChange();
    return this.endTrial();
  }

  /** Resolves once the last flash has been reported. */
  async endTrial(): Promise<void> {
    if (this.open) this.halt(this.open);
    await this.open?.ended;
  }

  resetTiming(): void {
    this.timing = { ...this.timing, flashes: 0, lateFlashes: 0, droppedFrames: 0 };
  }

  flash(from: Client, flash: RequestOf<'flash'>): void {
    const { open } = this;
    if (open?.display !== from || open.id !== flash.trial) return;
    const time = flash.pageTime + flash.clockOffset;
    const age = lslClock() - time;
    const isNext = flash.index === open.shown && flash.index < open.groups.length;
    if (!isNext || time <= this.lastFlashTime || age > OLDEST_FLASH || age < -FURTHEST_AHEAD) {
      from.send({ type: 'halt' });
      this.end(open);
      return this.handlers.onBadFlash();
    }
    this.lastFlashTime = time;
    this.timing.flashes++;
    this.timing.lateFlashes += Number(flash.late);
    this.timing.clockUncertaintyMs = 1000 * flash.clockUncertainty;
    open.trial.flash(open.groups[open.shown++], time);
  }

  trialOver(from: Client, { trial, droppedFrames }: RequestOf<'trial-over'>): void {
    if (this.open?.display !== from || this.open.id !== trial) return;
    this.timing.droppedFrames += droppedFrames;
    this.end(this.open);
  }

  disconnected(client: Client): void {
    if (this.open?.display === client) this.end(this.open);
  }

  private offer(task: Task, trial: Trial, display: Client): void {
    let resolveEnded = (): void => undefined;
    const ended = new Promise<void>((resolve) => (resolveEnded = resolve));
    const groups = trial.plan.slots.filter((slot) => slot !== null);
    this.open = { id: this.nextId++, task, trial, display, groups, ended, resolveEnded, shown: 0 };
    display.send({ type: 'trial', trial: this.open.id, plan: trial.plan });
  }

  private halt(open: OpenTrial): void {
    if (open.haltTimer) return;
    open.haltTimer = setTimeout(() => this.end(open), HALT_TIMEOUT_MS);
    open.display.send({ type: 'halt' });
  }

  private end(open: OpenTrial): void {
    clearTimeout(open.haltTimer);
    this.open = undefined;
    open.trial.end();
    open.resolveEnded();
    this.handlers.onChange();
  }
}
