import type { Hertz, Seconds } from '@bsm/core';
import { addScaled, type Random } from '@bsm/numerics';
import { bump } from './bump';
import { type Position, spreadEvenly, topography } from './scalp';

/** Patches of cortex whose activity neighbouring electrodes share. */
const SOURCE_COUNT = 16;
/** Processes of equal variance with these corner frequencies add up to a spectrum close to 1/f. */
const CORNERS: readonly Hertz[] = [0.5, 3, 15];

// Root mean squares, or for a blink the peak, in microvolts.
const SOURCE_LEVEL = 5;
const LOCAL_LEVEL = 3;
const ALPHA_LEVEL = 4;
const BLINK_LEVEL = 120;

const ALPHA_BANDWIDTH: Hertz = 1.5;
const BLINK_WIDTH: Seconds = 0.15;
const MEAN_BLINK_INTERVAL: Seconds = 7;

/** Noise of unit variance, advanced one frame at a time. */
type Process = () => number;

/** All of one person's EEG that has nothing to do with the flashes. */
export class Background {
  private readonly sources: { readonly pattern: Float64Array; readonly next: Process }[];
  /** What each electrode shares with no other. */
  private readonly local: Process[];
  private readonly localLevel: number;
  private readonly blinkPattern: Float64Array;
  private readonly random: Random;
  private nextBlink: Seconds;

  constructor(electrodes: readonly Position[], frameRate: Hertz, traits: Random, random: Random) {
    const loudness = Math.exp(0.1 * traits.normal());
    const pattern = (centre: Position, spread: number, level: number): Float64Array =>
      topography(electrodes, centre, spread).map((weight) => weight * level * loudness);

    this.sources = Array.from({ length: SOURCE_COUNT }, (_, index) => {
      const { x, y } = spreadEvenly(index);
      const centre = { x: x + 0.15 * traits.normal(), y: y + 0.15 * traits.normal() };
      return {
        pattern: pattern(centre, 0.4 + 0.4 * traits.uniform(), SOURCE_LEVEL),
        next: pinkNoise(frameRate, random.fork()),
      };
    });
    const alphaFrequency = 9 + 2.5 * traits.uniform();
    const alphaLevel = ALPHA_LEVEL * Math.exp(0.35 * traits.normal());
    for (const x of [-0.3, 0.3]) {
      this.sources.push({
        pattern: pattern({ x, y: -0.8 }, 0.5, alphaLevel),
        next: rhythm(alphaFrequency, frameRate, random.fork()),
      });
    }
    this.blinkPattern = pattern({ x: 0, y: 1.25 }, 0.45, BLINK_LEVEL * Math.exp(0.2 * traits.normal()));
    this.random = random.fork();
    this.nextBlink = this.blinkInterval();
    this.localLevel = LOCAL_LEVEL * loudness;
    this.local = electrodes.map(() => lowpassNoise(CORNERS[1] * 2, frameRate, random.fork()));
  }

  /** Writes the next frame, which is the one at `elapsed` since the start. */
  fill(frame: Float64Array, elapsed: Seconds): void {
    for (let channel = 0; channel < frame.length; channel++)
      frame[channel] = this.localLevel * this.local[channel]();
    for (const { pattern, next } of this.sources) addScaled(frame, pattern, next());
    if (elapsed > this.nextBlink + BLINK_WIDTH) this.nextBlink += this.blinkInterval();
    const blink = bump(elapsed - this.nextBlink, BLINK_WIDTH);
    if (blink > 0) addScaled(frame, this.blinkPattern, blink);
  }

  private blinkInterval(): Seconds {
    return 1 - (MEAN_BLINK_INTERVAL - 1) * Math.log(this.random.uniform());
  }
}

/** Uniform with unit variance. It is much cheaper than a normal, and filtering makes it one. */
export function whiteNoise(random: Random): number {
  return Math.sqrt(12) * (random.uniform() - 0.5);
}

function lowpassNoise(corner: Hertz, frameRate: Hertz, random: Random): Process {
  const memory = Math.exp((-2 * Math.PI * corner) / frameRate);
  const novelty = Math.sqrt(1 - memory ** 2);
  const state = { value: random.normal() };
  return () => (state.value = memory * state.value + novelty * whiteNoise(random));
}

function pinkNoise(frameRate: Hertz, random: Random): Process {
  const [slow, middle, fast] = CORNERS.map((corner) => lowpassNoise(corner, frameRate, random));
  return () => (slow() + middle() + fast()) / Math.sqrt(3);
}

/** A rhythm that waxes and wanes: a sinusoid whose two phases have slowly wandering amplitudes. */
function rhythm(frequency: Hertz, frameRate: Hertz, random: Random): Process {
  const inPhase = lowpassNoise(ALPHA_BANDWIDTH / 2, frameRate, random);
  const quadrature = lowpassNoise(ALPHA_BANDWIDTH / 2, frameRate, random);
  let frame = 0;
  return () => {
    const angle = (2 * Math.PI * frequency * frame++) / frameRate;
    return inPhase() * Math.cos(angle) + quadrature() * Math.sin(angle);
  };
}
