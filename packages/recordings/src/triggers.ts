import type { Marker, MarkerTrack, Seconds } from '@bsm/core';
import { checkLimit } from './limits';

/** The BCI2000 states that describe a speller's flashes. */
export const SPELLER_STATES = ['StimulusCode', 'StimulusType', 'StimulusBegin', 'PhaseInSequence'];

/** Collects a marker at each change in some trigger or state channels, all of which start at 0. */
export class ChangeLog {
  private readonly markers: Marker[] = [];
  private readonly latest: number[];

  constructor(
    private readonly fileName: string,
    private readonly channels: readonly string[],
  ) {
    this.latest = channels.map(() => 0);
  }

  /** Call in time order. A value that was not measured changes nothing. */
  observe(channel: number, value: number, time: Seconds): void {
    if (value === this.latest[channel] || !Number.isFinite(value)) return;
    this.latest[channel] = value;
    this.markers.push({ time, value, channel: this.channels[channel] });
    checkLimit(this.fileName, 'markers', this.markers.length);
  }

  /** One track for the speller's states, which mean something only together, and one for each other channel. */
  tracks(): MarkerTrack[] {
    const byTrack = new Map<string, Marker[]>();
    for (const marker of this.markers) {
      const { channel = '' } = marker;
      const name = SPELLER_STATES.includes(channel) ? 'States' : channel;
      const markers = byTrack.get(name) ?? [];
      markers.push(marker);
      byTrack.set(name, markers);
    }
    return [...byTrack].map(([name, markers]) => trackOf(name, markers));
  }
}

/** Sorts the markers in place; those of one time keep their order. */
export function trackOf(name: string, markers: Marker[], type = ''): MarkerTrack {
  return { name, type, markers: markers.sort((a, b) => a.time - b.time) };
}
