import type { Seconds } from '@bsm/core';

/**
 * A running least-squares line of time against sample number, which slowly forgets. Positions are kept relative
 * to the newest sample, so that precision lasts however long the stream does.
 */
export class LineFit {
  /** The fitted time of the newest sample. */
  time: Seconds;
  period: Seconds;
  count = 1;
  private weight = 1;
  /** How many samples ago the weighted mean lies. */
  private meanAge = 0;
  /** The mean time, after `origin`. */
  private meanTime = 0;
  private positionScatter = 0;
  private jointScatter = 0;

  /** `retention` is the share of its weight that a sample keeps at each step. */
  constructor(
    private readonly origin: Seconds,
    private readonly expectedPeriod: Seconds,
    private readonly retention: number,
  ) {
    this.time = origin;
    this.period = expectedPeriod;
  }

  /** `stiffness` pulls the slope to the expected period: slope = (Sxy + stiffness × expected) / (Sxx + stiffness). */
  add(timestamp: Seconds, stiffness: number): void {
    const positionStep = this.meanAge + 1;
    const timeStep = timestamp - this.origin - this.meanTime;
    this.count++;
    this.weight = this.weight * this.retention + 1;
    this.meanAge = positionStep * (1 - 1 / this.weight);
    this.meanTime += timeStep / this.weight;
    this.positionScatter = this.positionScatter * this.retention + this.meanAge * positionStep;
    this.jointScatter = this.jointScatter * this.retention + this.meanAge * timeStep;
    this.period = (this.jointScatter + stiffness * this.expectedPeriod) / (this.positionScatter + stiffness);
    this.time = this.origin + this.meanTime + this.period * this.meanAge;
  }
}
