// A sample's lag is its stamp less its place on an even grid. Transport only ever makes samples late, and the
// next ones catch up, so the least lag within a second (its floor) holds steady through bursts and stalls. Lost
// samples raise the floor for good, and a clock that is set back lowers it.
import type { Seconds } from '@bsm/core';
import { checkLimit } from '../limits';
import { differences, median } from './stamps';

export interface Rhythm {
  readonly period: Seconds;
  /** Samples in a block: a second's worth, or fewer in a short recording. */
  readonly block: number;
  /** The least rise of the floor that is a gap. */
  readonly leastGap: Seconds;
  /** How far the lags within a block usually spread. */
  readonly spread: Seconds;
}

/** Two lost samples are a gap and one is not, as in `isBreak`. */
const LEAST_GAP_PERIODS = 1.5;
/** In median deviations of the floor from one block to the next. */
const LEAST_GAP_DEVIATIONS = 8;
const LEAST_BLOCKS = 8;
/** Samples that stall for longer than this many blocks count as lost. */
const LONGEST_STALL = 10;

/** Measures how the stamps usually advance. `guess` is a period that may be well off. */
export function measureRhythm(stamps: Float64Array, guess: Seconds): Rhythm {
  const block = Math.max(1, Math.round(Math.min(1 / guess, stamps.length / LEAST_BLOCKS)));
  const floors: number[] = [];
  const spreads: number[] = [];
  for (let first = 0; first + block <= stamps.length; first += block) {
    let [least, most] = [Infinity, -Infinity];
    for (let sample = first; sample < first + block; sample++) {
      const lag = stamps[sample] - sample * guess;
      least = Math.min(least, lag);
      most = Math.max(most, lag);
    }
    floors.push(least);
    spreads.push(most - least);
  }
  const steps = differences(floors);
  const drift = median(steps);
  const period = guess + drift / block;
  const deviation = median(steps.map((step) => Math.abs(step - drift)));
  const leastGap = Math.max(LEAST_GAP_PERIODS * period, LEAST_GAP_DEVIATIONS * deviation);
  return { period, block, leastGap, spread: median(spreads) };
}

/** The first sample of each unbroken stretch. */
export function findStretches(fileName: string, stamps: Float64Array, rhythm: Rhythm): number[] {
  const { period, block, leastGap, spread } = rhythm;
  const lagAt = (sample: number): Seconds => stamps[sample] - sample * period;
  // Where there is less than a block to judge a floor by, a step must stand out from the jitter itself.
  const plainStep = leastGap + 2 * spread;

  function staysAbove(level: Seconds, from: number, jump: Seconds): boolean {
    const end = Math.min(stamps.length, from + block + Math.min(jump / period, LONGEST_STALL * block));
    for (let sample = from; sample < end; sample++) {
      if (lagAt(sample) <= level) return false;
      // Samples that were merely late just before a gap had no chance to catch up.
      if (jump <= plainStep && lagAt(sample) - lagAt(sample - 1) > plainStep) return false;
    }
    return true;
  }

  const starts = [0];
  let start = 0;
  let [earlierFloor, floor] = [Infinity, lagAt(0)];
  for (let sample = 1; sample < stamps.length; sample++) {
    const lag = lagAt(sample);
    const jump = lag - lagAt(sample - 1);
    const before = Math.min(earlierFloor, floor);
    const gap = sample - start < block || stamps.length - sample < block ? plainStep : leastGap;
    const wentBack = jump < -plainStep && lag < before - plainStep;
    if (wentBack || (jump > gap && staysAbove(before + gap, sample, jump))) {
      checkLimit(fileName, 'breaks', starts.length);
      starts.push((start = sample));
      [earlierFloor, floor] = [Infinity, lag];
    } else if ((sample - start) % block === 0) [earlierFloor, floor] = [floor, lag];
    else floor = Math.min(floor, lag);
  }
  return starts;
}
