import type { Seconds } from '@bsm/core';
import { addScaled, type Random } from '@bsm/numerics';
import { bump } from './bump';
import { type Position, topography } from './scalp';

interface Wave {
  readonly latency: Seconds;
  /** At half height. */
  readonly width: Seconds;
  readonly microvolts: number;
  /** Whether only the attended key evokes it. */
  readonly needsAttention: boolean;
}

interface Component extends Wave, Position {
  readonly spread: number;
}

/** The average person. A component off the midline has a twin on the other side. */
const COMPONENTS: readonly Component[] = [
  // P1 and N1, over visual cortex, follow every flash.
  { latency: 0.11, width: 0.05, microvolts: 1.2, needsAttention: false, x: 0.3, y: -0.9, spread: 0.4 },
  { latency: 0.17, width: 0.06, microvolts: -1.4, needsAttention: false, x: 0.5, y: -0.8, spread: 0.4 },
  // N2, P2, P300 and a late slow wave follow the attended key.
  { latency: 0.2, width: 0.07, microvolts: -4.7, needsAttention: true, x: 0.6, y: -0.8, spread: 0.35 },
  { latency: 0.23, width: 0.08, microvolts: 3, needsAttention: true, x: 0, y: 0.25, spread: 0.55 },
  { latency: 0.36, width: 0.16, microvolts: 7, needsAttention: true, x: 0, y: -0.3, spread: 0.55 },
  { latency: 0.56, width: 0.17, microvolts: -2.3, needsAttention: true, x: 0, y: 0.2, spread: 0.6 },
];

/** No response begins sooner, so a flash that is reported up to about this late loses nothing. */
const EARLIEST: Seconds = 0.05;
/** How quickly the response to the attended key recovers from the one before. */
const RECOVERY: Seconds = 0.3;

/** One wave that is under way. */
interface Evoked {
  readonly peak: Seconds;
  readonly gain: number;
}

interface Generator extends Wave {
  readonly pattern: Float64Array;
  active: Evoked[];
}

/** One person's responses to flashes, which overlap and add. */
export class Responses {
  private readonly generators: Generator[];
  private latestTarget = -Infinity;

  /** `traits` decides what sets this person apart, and `random` how one flash differs from the next. */
  constructor(
    electrodes: readonly Position[],
    traits: Random,
    private readonly random: Random,
  ) {
    const size = Math.exp(0.15 * traits.normal());
    const slowness = Math.exp(0.07 * traits.normal());
    this.generators = COMPONENTS.map((component) => {
      const latency = component.latency * slowness * Math.exp(0.04 * traits.normal());
      return {
        latency,
        width: Math.min(component.width * Math.exp(0.12 * traits.normal()), latency - EARLIEST),
        microvolts: component.microvolts * size * Math.exp(0.2 * traits.normal()),
        needsAttention: component.needsAttention,
        pattern: personalPattern(component, electrodes, traits),
        active: [],
      };
    });
  }

  /** `attention` scales the waves that need it: 0 for a flash of other keys. */
  evoke(time: Seconds, attention: number): void {
    const recovered = 1 - 0.5 * Math.exp(-Math.abs(time - this.latestTarget) / RECOVERY);
    if (attention > 0) this.latestTarget = time;
    const vigour = Math.max(0, 1 + 0.25 * this.random.normal());
    const pace = 1 + 0.1 * (2 * this.random.uniform() - 1);
    for (const { latency, width, microvolts, needsAttention, active } of this.generators) {
      const gain = microvolts * vigour * (needsAttention ? attention * recovered : 1);
      if (gain !== 0) active.push({ peak: time + Math.max(latency * pace, EARLIEST + width), gain });
    }
  }

  /** Adds every channel's value at `time`, which must not decrease from call to call. */
  addTo(frame: Float64Array, time: Seconds): void {
    for (const generator of this.generators) {
      const { width, active } = generator;
      if (active.length === 0) continue;
      let level = 0;
      for (const { peak, gain } of active) level += gain * bump(time - peak, width);
      if (level !== 0) addScaled(frame, generator.pattern, level);
      if (active[0].peak + width < time) generator.active = active.filter(({ peak }) => peak + width >= time);
    }
  }
}

function personalPattern(
  { x, y, spread }: Component,
  electrodes: readonly Position[],
  traits: Random,
): Float64Array {
  const pattern = new Float64Array(electrodes.length);
  for (const side of x === 0 ? [0] : [-x, x]) {
    const centre = { x: side + 0.1 * traits.normal(), y: y + 0.12 * traits.normal() };
    addScaled(pattern, topography(electrodes, centre, spread * Math.exp(0.12 * traits.normal())));
  }
  return pattern;
}
