import type { Seconds } from '@bsm/core';

export interface ClockEstimate {
  /** The server's clock less the page's. */
  readonly offset: Seconds;
  /** Half the round trip, which the error of the offset cannot exceed. */
  readonly uncertainty: Seconds;
}

/** At four probes a second, this forgets before two clocks can drift apart by a millisecond. */
const PROBES_KEPT = 60;
const FEWEST_PROBES = 8;
const CLOCK_RESOLUTION: Seconds = 0.002;

/** Maps the page's clock to the server's, trusting the quickest of the latest round trips. */
export class ClockMap {
  private probes: ClockEstimate[] = [];
  private probeCount = 0;

  get isReady(): boolean {
    return this.probeCount >= FEWEST_PROBES;
  }

  get estimate(): ClockEstimate {
    return this.probes.reduce((best, probe) => (probe.uncertainty < best.uncertainty ? probe : best));
  }

  add(sent: Seconds, serverTime: Seconds, received: Seconds): void {
    const latest = { offset: serverTime - (sent + received) / 2, uncertainty: (received - sent) / 2 };
    // Probes that contradict the latest were taken before one of the clocks jumped, as in sleep.
    const agrees = ({ offset, uncertainty }: ClockEstimate): boolean =>
      Math.abs(offset - latest.offset) <= uncertainty + latest.uncertainty + CLOCK_RESOLUTION;
    this.probes = [...this.probes.filter(agrees), latest].slice(-PROBES_KEPT);
    this.probeCount++;
  }
}
