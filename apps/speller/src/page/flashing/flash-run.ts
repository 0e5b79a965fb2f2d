import type { TrialPlan } from '../../shared/replies';

export interface Onset {
  readonly index: number;
  /** When the frame that holds the flash goes to the display, on the page's clock. */
  readonly timeMs: number;
  /** Whether that is after the planned frame. */
  readonly late: boolean;
}

export interface FlashOutput {
  /** Lights these keys, or with null none. */
  light(keys: readonly number[] | null): void;
  onOnset(onset: Onset): void;
  nowMs(): number;
}

/** Plays one trial in whole frames. Whoever owns it calls `frame` once for each animation frame. */
export class FlashRun {
  droppedFrames = 0;
  private readonly litFrames: number;
  private readonly darkFrames: number;
  /** Counts the display's frames, drawn or not. */
  private frameNumber = 0;
  private nextChange: number;
  /** Frames by which the end of the last flash was too late for the next to begin on time. */
  private overdue = 0;
  private previousMs: number | undefined;
  private slot = 0;
  private shown = 0;
  private isLit = false;

  constructor(
    private readonly plan: TrialPlan,
    private readonly periodMs: number,
    private readonly output: FlashOutput,
  ) {
    const frames = (ms: number): number => Math.max(1, Math.round(ms / periodMs));
    this.litFrames = frames(plan.flashMs);
    this.darkFrames = frames(plan.gapMs);
    this.nextChange = frames(plan.pauseMs);
  }

  get isOver(): boolean {
    return this.slot === this.plan.slots.length && !this.isLit;
  }

  frame(frameMs: number): void {
    const elapsed = Math.round((frameMs - (this.previousMs ?? frameMs)) / this.periodMs);
    this.previousMs = frameMs;
    this.frameNumber += elapsed;
    if (this.shown > 0) this.droppedFrames += Math.max(0, elapsed - 1);
    if (this.frameNumber < this.nextChange || this.isOver) return;
    if (this.isLit) return this.darken();
    const keys = this.plan.slots[this.slot++];
    if (keys) this.flash(keys, frameMs);
    else this.nextChange += this.litFrames + this.darkFrames;
  }

  private flash(keys: readonly number[], frameMs: number): void {
    this.output.light(keys);
    this.isLit = true;
    // What is drawn now appears at the next frame boundary: a later one if this callback itself ran late.
    const overrun = Math.max(0, Math.floor((this.output.nowMs() - frameMs) / this.periodMs));
    const onsetFrame = this.frameNumber + overrun;
    this.output.onOnset({
      index: this.shown++,
      timeMs: frameMs + (overrun + 1) * this.periodMs,
      late: onsetFrame > this.nextChange - this.overdue,
    });
    // A late flash postpones the rest, because catching up would crowd two flashes together.
    this.nextChange = onsetFrame + this.litFrames;
  }

  private darken(): void {
    this.output.light(null);
    this.isLit = false;
    const planned = this.nextChange + this.darkFrames;
    this.nextChange = Math.max(planned, this.frameNumber + 1);
    this.overdue = this.nextChange - planned;
  }
}
