import type { Hertz, Seconds } from '@bsm/core';
import { findStretches, measureRhythm, type Rhythm } from './breaks';
import { type Line, LineFit } from './line';
import { median } from './stamps';
import type { Piece, Timeline } from './timeline';

export interface Dejittered {
  readonly timeline: Timeline;
  /** What the stamps show. */
  readonly rate: Hertz;
}

/** In seconds: a piece of the timeline, and how far to each side of its ends the stamps are fitted. */
const PIECE = 10;
const REACH = 30;
/** Stamps further from the line than this many root-mean-square errors are stalls, left out of the next fit. */
const OUTLIER = 3;
const MOST_FITS = 10;

/** The smoothed stamp of one sample of an unbroken stretch. */
function smoothed(stamps: Float64Array, centre: number, { period, block }: Rhythm): Seconds {
  const reach = Math.ceil(REACH / period);
  const [from, to] = [Math.max(0, centre - reach), Math.min(stamps.length, centre + reach + 1)];
  const origin = stamps[centre];
  let line: Line = { level: 0, slope: period };
  let tolerance = Infinity;
  for (let round = 0; round < MOST_FITS; round++) {
    const fit = new LineFit();
    let [squares, count] = [0, 0];
    for (let sample = from; sample < to; sample++) {
      const error = stamps[sample] - origin - line.level - line.slope * (sample - centre);
      if (Math.abs(error) > tolerance) continue;
      fit.add(sample - centre, stamps[sample] - origin);
      squares += error * error;
      count++;
    }
    if (count === 0) break;
    line = stamps.length < 2 * block ? fit.withSlope(period) : fit.best();
    const tighter = OUTLIER * Math.sqrt(squares / count);
    if (tighter > 0.9 * tolerance || tighter < period / 100) break;
    // The first errors were taken from a line that had not been fitted.
    if (round > 0) tolerance = tighter;
  }
  return origin + line.level;
}

/** Joined straight pieces follow a rate that wanders, where one line would be off by many samples. */
function piecesOf(stamps: Float64Array, offset: number, rhythm: Rhythm): Piece[] {
  const last = stamps.length - 1;
  if (last === 0) return [{ first: offset, start: stamps[0], period: rhythm.period }];
  const count = Math.min(last, Math.ceil((last * rhythm.period) / PIECE));
  const knots = Array.from({ length: count + 1 }, (_, knot) => Math.round((knot * last) / count));
  const times = knots.map((knot) => smoothed(stamps, knot, rhythm));
  return knots.slice(1).map((end, piece) => ({
    first: offset + knots[piece],
    start: times[piece],
    period: (times[piece + 1] - times[piece]) / (end - knots[piece]),
  }));
}

/** Good to a few per cent, through bursts and a few gaps. */
export function roughPeriod(stamps: Float64Array): Seconds {
  const span = Math.ceil(stamps.length / 32);
  const periods: number[] = [];
  for (let end = span; end < stamps.length; end += span)
    periods.push((stamps[end] - stamps[end - span]) / span);
  return median(periods);
}

/**
 * Spaces the samples evenly within each unbroken stretch, at the pace that their stamps show. Gives nothing if
 * the stamps do not advance.
 */
export function dejitter(
  fileName: string,
  stamps: Float64Array,
  nominalRate?: Hertz,
): Dejittered | undefined {
  const { period } = measureRhythm(stamps, nominalRate ? 1 / nominalRate : roughPeriod(stamps) || NaN);
  if (!(period > 0)) return undefined;
  const rhythm = measureRhythm(stamps, period);
  if (!(rhythm.period > 0) || stamps.length < 2) return undefined;

  const starts = findStretches(fileName, stamps, rhythm);
  let duration = 0;
  const timeline = starts.flatMap((start, stretch) => {
    const end = starts[stretch + 1] ?? stamps.length;
    const pieces = piecesOf(stamps.subarray(start, end), start, rhythm);
    pieces.forEach(
      (piece, index) => (duration += ((pieces[index + 1]?.first ?? end) - piece.first) * piece.period),
    );
    return pieces;
  });
  return duration > 0 ? { timeline, rate: stamps.length / duration } : undefined;
}

/** The rate that a device with this measured rate would declare: 256 for 256.04. */
export function nominalRateOf(measured: Hertz): Hertz {
  const whole = Math.round(measured);
  return Math.abs(whole / measured - 1) < 0.005 ? whole : Number(measured.toPrecision(6));
}

/** Within a fifth, a stated rate still describes the stamps well enough to design filters with. */
export function ratesAgree(stated: Hertz, measured: Hertz): boolean {
  return Math.abs(measured / stated - 1) <= 0.2;
}
