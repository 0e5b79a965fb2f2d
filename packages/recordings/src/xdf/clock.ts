import type { Seconds } from '@bsm/core';
import { checkLimit } from '../limits';
import { type Line, LineFit } from '../time/line';

/** At `time` on the sender's clock, the recorder's clock read `time + offset`. */
export interface ClockOffset {
  readonly time: Seconds;
  readonly offset: Seconds;
}

/** A span of the sender's clock between resets, within which offset = line(time - start). */
export interface ClockSpan {
  readonly start: Seconds;
  readonly end: Seconds;
  readonly line: Line;
}

/** Clocks drift by microseconds between measurements. A step of this size is a reset. */
const RESET: Seconds = 1;
/** Errors beyond this count linearly (Huber's loss), so a delayed measurement cannot pull the line. */
const TRUSTED_ERROR: Seconds = 1e-4;
const ROUNDS = 50;
/** A recorder takes its first measurement within this time of the first sample. */
const FIRST_MEASUREMENT: Seconds = 30;

function fitSpan(offsets: readonly ClockOffset[]): ClockSpan {
  const [origin] = offsets;
  let line: Line = { level: 0, slope: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const fit = new LineFit();
    for (const { time, offset } of offsets) {
      const [x, y] = [time - origin.time, offset - origin.offset];
      const error = round === 0 ? 0 : Math.abs(y - line.level - line.slope * x);
      fit.add(x, y, Math.min(1, TRUSTED_ERROR / error));
    }
    line = fit.best();
  }
  const end = offsets[offsets.length - 1].time;
  return { start: origin.time, end, line: { level: origin.offset + line.level, slope: line.slope } };
}

export function clockSpans(fileName: string, measured: readonly ClockOffset[]): ClockSpan[] {
  const agree = (a?: ClockOffset, b?: ClockOffset): boolean =>
    !!a && !!b && Math.abs(a.offset - b.offset) < RESET;
  // One wild measurement between two that agree is no reset.
  const offsets = measured.filter(
    (offset, index) => agree(offset, measured[index - 1]) || !agree(measured[index - 1], measured[index + 1]),
  );
  const starts = offsets.flatMap((offset, index) => (agree(offset, offsets[index - 1]) ? [] : [index]));
  checkLimit(fileName, 'resets', starts.length - 1);
  return starts.map((start, span) => fitSpan(offsets.slice(start, starts[span + 1])));
}

function distance({ start, end }: ClockSpan, time: Seconds): Seconds {
  return Math.max(0, start - FIRST_MEASUREMENT - time, time - end);
}

/**
 * Takes a stream's stamps, in their order, to the recorder's clock. Order matters because a clock that was reset
 * may show the same time twice.
 */
export function clockCorrector(spans: readonly ClockSpan[]): (stamp: Seconds) => Seconds {
  if (spans.length === 0) return (stamp) => stamp;
  let current = 0;
  let previous = -Infinity;
  return (stamp) => {
    if (Math.abs(stamp - previous) > RESET / 2) {
      const wasSetBack = stamp < previous && spans[current + 1]?.start < previous;
      if (wasSetBack && previous > spans[current].end - FIRST_MEASUREMENT) current++;
      for (let later = current + 1; later < spans.length; later++) {
        if (distance(spans[later], stamp) < distance(spans[current], stamp)) current = later;
      }
    }
    previous = stamp;
    const { start, line } = spans[current];
    return stamp + line.level + line.slope * (stamp - start);
  };
}
