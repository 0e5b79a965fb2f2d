import type { Reply, TrialPlan } from '../../shared/replies';
import { server } from '../server';
import { stopped } from './emergency-stop';
import { FlashRun, type Onset } from './flash-run';
import { FrameMeter } from './frame-meter';

/**
 * Flashes a keyboard for the server. It sets attributes on the keys directly, so that no rendering library stands
 * between an animation frame and its flash.
 */
export class Display {
  private readonly meter = new FrameMeter();
  private readonly cleanups: (() => void)[];
  private frameRequest = requestAnimationFrame((frameMs) => this.frame(frameMs));
  private playing: { readonly trial: number; readonly run: FlashRun } | undefined;
  private lit: Element[] = [];
  private announced = '';
  /** From Escape until the server has confirmed it, when a trial may still be on its way. */
  private isStopping = false;
  private refreshRate: number | undefined;
  private wakeLock: Promise<WakeLockSentinel | undefined> | undefined;

  constructor(
    private readonly stage: HTMLElement,
    private readonly ownWindow: boolean,
  ) {
    const onVisibility = (): void => {
      // The server must hear of this before it hears that the trial is over, or it would offer another.
      this.announce();
      if (document.hidden) this.endTrial();
    };
    document.addEventListener('visibilitychange', onVisibility);
    this.cleanups = [
      () => document.removeEventListener('visibilitychange', onVisibility),
      server.replies.listen((reply) => this.receive(reply)),
      stopped.listen(() => {
        this.isStopping = true;
        this.endTrial();
      }),
      server.isConnected.listen(() => {
        this.announced = '';
        this.endTrial();
      }),
    ];
  }

  close(): void {
    cancelAnimationFrame(this.frameRequest);
    server.send({ type: 'display', display: null });
    this.endTrial();
    for (const cleanup of this.cleanups) cleanup();
  }

  private frame(frameMs: number): void {
    this.playing?.run.frame(frameMs);
    this.frameRequest = requestAnimationFrame((next) => this.frame(next));
    this.meter.add(frameMs);
    if (this.playing?.run.isOver) this.endTrial();
    if (!this.playing) this.announce();
  }

  private announce(): void {
    const { periodMs } = this.meter;
    if (periodMs === undefined || !server.isConnected.value || !server.clock.isReady) return;
    const measured = Math.min(1000, Math.max(1, 1000 / periodMs));
    if (!(Math.abs(measured - (this.refreshRate ?? NaN)) < 0.5)) this.refreshRate = measured;
    const display = {
      ownWindow: this.ownWindow,
      visible: !document.hidden,
      refreshRate: this.refreshRate ?? measured,
    };
    if (JSON.stringify(display) === this.announced) return;
    this.announced = JSON.stringify(display);
    server.send({ type: 'display', display });
  }

  private receive(reply: Reply): void {
    if (reply.type === 'trial') this.beginTrial(reply.trial, reply.plan);
    else if (reply.type === 'view') this.isStopping &&= reply.view.flashing.running;
    else if (reply.type === 'halt') this.endTrial();
  }

  private beginTrial(trial: number, plan: TrialPlan): void {
    const { periodMs } = this.meter;
    this.endTrial();
    if (this.isStopping) server.send({ type: 'stop' });
    if (periodMs === undefined || document.hidden || this.isStopping)
      return server.send({ type: 'trial-over', trial, droppedFrames: 0 });
    const run = new FlashRun(plan, periodMs, {
      light: (keys) => this.light(keys),
      onOnset: (onset) => this.report(trial, onset),
      nowMs: () => performance.now(),
    });
    this.playing = { trial, run };
    // The person typing touches nothing, so the screen would go to sleep.
    this.wakeLock = navigator.wakeLock?.request('screen').catch(() => undefined);
  }

  private endTrial(): void {
    if (!this.playing) return;
    const { trial, run } = this.playing;
    this.playing = undefined;
    this.light(null);
    this.stage.removeAttribute('data-flashing');
    void this.wakeLock?.then((lock) => lock?.release());
    server.send({ type: 'trial-over', trial, droppedFrames: run.droppedFrames });
  }

  private light(keys: readonly number[] | null): void {
    for (const element of this.lit) element.removeAttribute('data-lit');
    const all = this.stage.querySelectorAll('.key');
    this.lit = keys
      ? [...keys.flatMap((key) => all[key] ?? []), ...this.stage.querySelectorAll('.patch')]
      : [];
    for (const element of this.lit) element.setAttribute('data-lit', '');
    if (keys) this.stage.toggleAttribute('data-flashing', true);
  }

  private report(trial: number, { index, timeMs, late }: Onset): void {
    const { offset: clockOffset, uncertainty: clockUncertainty } = server.clock.estimate;
    server.send({
      type: 'flash',
      trial,
      index,
      pageTime: timeMs / 1000,
      clockOffset,
      clockUncertainty,
      late,
    });
  }
}
