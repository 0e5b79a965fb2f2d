import type { Hertz, Seconds } from '@bsm/core';
import { LineFit } from './line-fit';

/** The line's memory: long enough to average jitter away, short enough to follow a crystal as it warms. */
const LINE_HALF_LIFE: Seconds = 30;
const JITTER_MEMORY: Seconds = 10;
/** Until a stretch is this long, its line is too rough to call any timestamp an outlier. */
const WARM_UP: Seconds = 2;
/** How long timestamps must stay off the line before that counts as a break. */
const CONFIRMATION: Seconds = 1;
/** No burst or stall puts a timestamp further off than this. */
const LARGEST_JITTER: Seconds = 2;
/** A timestamp is on the line within this many mean deviations, or half a period. */
const TOLERATED_DEVIATIONS = 3;
/** Timestamps within about this long share their error, having travelled in one packet. */
const ERROR_SPAN: Seconds = 0.1;
/** More deviation than this may well come from a wrongly declared rate, and must not add weight to that rate. */
const LARGEST_NOISE: Seconds = 0.01;
/** The share by which a true rate is expected to differ from the declared one. */
const RATE_DOUBT = 0.01;
/** The share by which a spacing may depart from the period while the output catches up with the line. */
const LARGEST_CORRECTION = 0.05;

/**
 * Replaces jittery timestamps by evenly spaced ones, and starts afresh at a gap or a step backwards.
 *
 * A late burst and a gap begin alike, with a timestamp off the line. They differ in what follows: after a burst the
 * timestamps come back. So those off the line are held until one returns, or until a second's worth has not.
 * Regular timestamps pass at once and unchanged, and the result does not depend on how the input is chunked.
 */
export class Dejitterer {
  /** The mean distance of raw timestamps from the line. */
  jitter: Seconds = 0;
  private jitterCount = 0;
  private line: LineFit | undefined;
  private latestOutput = 0;
  private latestResidual = 0;
  private held: number[] = [];
  private heldResiduals: number[] = [];
  private settled: number[] = [];

  constructor(private readonly rate: Hertz) {}

  get effectiveRate(): Hertz {
    return this.line ? 1 / this.line.period : this.rate;
  }

  get isHolding(): boolean {
    return this.held.length > 0;
  }

  /** Returns the times of the oldest samples not yet returned: fewer than were given while some are held. */
  push(timestamps: Float64Array): Float64Array {
    for (const timestamp of timestamps) this.take(timestamp);
    return this.collect();
  }

  /** Judges the held samples on the evidence so far, and returns their times. */
  flush(): Float64Array {
    while (this.line && this.isHolding) this.judgeHeld(this.line);
    return this.collect();
  }

  private collect(): Float64Array {
    const times = new Float64Array(this.settled);
    this.settled = [];
    return times;
  }

  private get tolerance(): Seconds {
    return Math.max(0.5 / this.rate, TOLERATED_DEVIATIONS * this.jitter);
  }

  private take(timestamp: Seconds): void {
    const { line } = this;
    if (!line) return this.startStretch(timestamp, 1 / this.rate);
    const residual = timestamp - line.time - line.period * (this.held.length + 1);
    const onLine = Math.abs(residual) <= this.tolerance;
    if (onLine && !this.isHolding) return this.accept(line, timestamp, { trusted: true });
    const wild = !onLine && Math.abs(residual) > LARGEST_JITTER;
    if (wild && !this.isHolding) return this.startStretch(timestamp, line.period);
    if (wild) {
      this.judgeHeld(line);
      return this.take(timestamp);
    }
    if (this.isHolding && (onLine || residual * this.heldResiduals[0] < 0)) {
      this.releaseHeld(line, { trusted: line.count < WARM_UP * this.rate });
      return this.take(timestamp);
    }
    this.held.push(timestamp);
    this.heldResiduals.push(residual);
    if (this.held.length >= Math.max(4, CONFIRMATION * this.rate)) this.judgeHeld(line);
  }

  private judgeHeld(line: LineFit): void {
    // Stamps rounded to the period repeat one now and then. Time has not gone backwards.
    const isRepeat = this.heldResiduals[0] < 0 && this.heldResiduals[0] > -1.5 * line.period;
    if (isRepeat || !isLastingStep(this.latestResidual, this.heldResiduals)) {
      return this.releaseHeld(line, { trusted: true });
    }
    const [first, ...rest] = this.takeHeld();
    this.startStretch(first, line.period);
    for (const timestamp of rest) this.take(timestamp);
  }

  private releaseHeld(line: LineFit, trust: { trusted: boolean }): void {
    for (const timestamp of this.takeHeld()) this.accept(line, timestamp, trust);
  }

  private takeHeld(): number[] {
    const { held } = this;
    this.held = [];
    this.heldResiduals = [];
    return held;
  }

  private startStretch(timestamp: Seconds, period: Seconds): void {
    this.line = new LineFit(timestamp, period, 0.5 ** (1 / Math.max(LINE_HALF_LIFE * this.rate, 30)));
    this.latestResidual = 0;
    this.latestOutput = timestamp;
    this.settled.push(timestamp);
  }

  /** A timestamp that is not trusted counts as lying at the tolerance, so that a stall drags nothing along. */
  private accept(line: LineFit, timestamp: Seconds, { trusted }: { trusted: boolean }): void {
    const predicted = line.time + line.period;
    const residual = trusted ? timestamp - predicted : clamp(timestamp - predicted, this.tolerance);
    this.latestResidual = residual;
    this.jitterCount = Math.min(this.jitterCount + 1, Math.max(JITTER_MEMORY * this.rate, 10));
    this.jitter += (Math.abs(residual) - this.jitter) / this.jitterCount;
    // The ratio of the timestamps' variance to the period's, as in Bayesian linear regression.
    const noise = Math.min(this.jitter, LARGEST_NOISE);
    const stiffness = Math.max(1, ERROR_SPAN * this.rate) * ((noise * this.rate) / RATE_DOUBT) ** 2;
    line.add(predicted + residual, stiffness);
    const lag = line.time - this.latestOutput - line.period;
    this.latestOutput += line.period + clamp(lag, LARGEST_CORRECTION * line.period);
    this.settled.push(this.latestOutput);
  }
}

function clamp(value: number, bound: number): number {
  return Math.max(-bound, Math.min(bound, value));
}

/** Whether residuals, all on one side of the line, jumped there and stayed, and did not drift or sway there. */
function isLastingStep(before: Seconds, residuals: readonly Seconds[]): boolean {
  let [lowest, highest, rise, fall] = [Infinity, -Infinity, 0, 0];
  for (const residual of residuals) {
    lowest = Math.min(lowest, residual);
    highest = Math.max(highest, residual);
    rise = Math.max(rise, residual - lowest);
    fall = Math.max(fall, highest - residual);
  }
  const distance = Math.min(Math.abs(lowest), Math.abs(highest));
  const sway = Math.min(rise, fall);
  const steps = residuals.slice(1).map((residual, index) => Math.abs(residual - residuals[index]));
  const usualStep = Float64Array.from(steps).sort()[steps.length >> 1] ?? 0;
  return distance > sway && Math.abs(residuals[0] - before) > 3 * usualStep;
}
