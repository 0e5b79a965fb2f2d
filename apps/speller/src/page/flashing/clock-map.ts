import type { Seconds } from '@bsm/core';

export interface ClockEstimate {
  /** The server's clock less the page's. */
  readonly offset: Seconds;
  /** The error of the offset cannot exceed this. */
  readonly uncertainty: Seconds;
}

/** What one round trip proves of the offset, since a message cannot arrive before it is sent. */
interface Bounds {
  readonly least: Seconds;
  readonly greatest: Seconds;
}

/** At four probes a second, this forgets before two clocks can drift apart by a millisecond. */
const PROBES_KEPT = 60;
const FEWEST_PROBES = 32;
const CLOCK_RESOLUTION: Seconds = 0.002;

/** Maps the page's clock to the server's by the quickest recent trip each way, which may be of different probes. */
export class ClockMap {
  private probes: Bounds[] = [];
  private probeCount = 0;

  get isReady(): boolean {
    return this.probeCount >= FEWEST_PROBES;
  }

  get estimate(): ClockEstimate {
    const least = Math.max(...this.probes.map((probe) => probe.least));
    const greatest = Math.min(...this.probes.map((probe) => probe.greatest));
    // A browser that rounds its clock can make the bounds cross.
    return { offset: (least + greatest) / 2, uncertainty: Math.abs(greatest - least) / 2 };
  }

  add(sent: Seconds, serverTime: Seconds, received: Seconds): void {
    const latest = { least: serverTime - received, greatest: serverTime - sent };
    // Probes that contradict the latest were taken before one of the clocks jumped, as in sleep.
    const agrees = ({ least, greatest }: Bounds): boolean =>
      least <= latest.greatest + CLOCK_RESOLUTION && greatest >= latest.least - CLOCK_RESOLUTION;
    this.probes = [...this.probes.filter(agrees), latest].slice(-PROBES_KEPT);
    this.probeCount++;
  }
}
