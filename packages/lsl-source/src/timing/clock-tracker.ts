import type { Seconds } from '@bsm/core';
import type { ClockMeasurement } from '../backend';

/** How fast two quartz clocks may drift apart, in seconds a second. A measurement ages at this rate. */
const DRIFT = 1e-4;
/** How fast the correction follows the estimate, so that an update never looks like a gap or reorders markers. */
const SLEW = 2e-3;
/** A change of this much more than the measurements can explain means that a clock was set. */
const RESET: Seconds = 0.05;

/** Maps a sender's timestamps to this host's clock. */
export class ClockTracker {
  /** The measurement that is trusted most. */
  best: ClockMeasurement | undefined;
  private applied = 0;
  private latestTimestamp = Number.NaN;

  /** Returns by how much the offset jumped, if a clock was set, and otherwise 0. */
  update(next: ClockMeasurement): Seconds {
    const { best } = this;
    if (!best) {
      this.best = next;
      this.applied = next.offset;
      return 0;
    }
    const agedUncertainty = best.uncertainty + DRIFT * (next.time - best.time);
    const change = next.offset - best.offset;
    const unexplained = Math.abs(change) - agedUncertainty - next.uncertainty;
    if (next.uncertainty <= agedUncertainty || unexplained > 0) this.best = next;
    if (unexplained < RESET) return 0;
    this.applied = next.offset;
    return change;
  }

  /** What to add to this timestamp. Call it for each in turn. */
  offsetAt(timestamp: Seconds): Seconds {
    const remaining = (this.best?.offset ?? 0) - this.applied;
    const elapsed = timestamp - this.latestTimestamp;
    const allowed = Number.isNaN(elapsed) ? Infinity : SLEW * Math.abs(elapsed);
    this.applied += Math.max(-allowed, Math.min(allowed, remaining));
    this.latestTimestamp = timestamp;
    return this.applied;
  }
}
