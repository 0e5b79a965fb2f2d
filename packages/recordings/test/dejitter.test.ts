import { isBreak } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { dejitter } from '../src/time/dejitter';
import { timesAt } from '../src/time/timeline';
import { range } from './support/build';

const RATE = 250;
const even = (seconds) => range(seconds * RATE, (sample) => 1000 + sample / RATE);

/** The ways in which senders stamp samples whose true times are given. */
const STAMPINGS = {
  exactly: (times) => times,
  'to the millisecond': (times) => times.map((time) => Math.round(time * 1000) / 1000),
  'with noise': (times, random) => times.map((time) => time + 0.004 * random.normal()),
  'in bursts, on arrival': (times, random) => {
    const delays = range(times.length / 10, () => 0.004 * random.uniform());
    return times.map((_, sample) => times[sample - (sample % 10) + 9] + delays[Math.floor(sample / 10)]);
  },
  'in bursts, counted back from their arrival': (times, random) => {
    const delays = range(times.length / 10, () => -0.01 * Math.log(1 - random.uniform()));
    return times.map((time, sample) => time + delays[Math.floor(sample / 10)]);
  },
};

/** `wander` is the range of the error, since no stamps can tell a constant delay. */
function smooth(truth, stamps, nominal) {
  const { timeline, rate } = dejitter('file', Float64Array.from(stamps), nominal);
  const times = timesAt(timeline, 0, stamps.length);
  const errors = times.map((time, sample) => time - truth[sample]).sort();
  const breaks = range(times.length).filter((at) => at > 0 && isBreak(times[at - 1], times[at], rate));
  return { rate, breaks, wander: errors.at(-1) - errors[0] };
}

describe.each(Object.entries(STAMPINGS))('samples stamped %s', (_, stamp) => {
  it.each([RATE, undefined])('come out evenly spaced, with the nominal rate %s', (nominal) => {
    for (let seed = 1; seed <= 5; seed++) {
      const truth = even(60);
      const { rate, breaks, wander } = smooth(truth, stamp(truth, new Random(seed)), nominal);
      expect(breaks).toEqual([]);
      expect(wander).toBeLessThan(1 / RATE);
      expect(rate).toBeCloseTo(RATE, 1);
    }
  });

  it.each([0.2, 30, -0.5, -500])('break once where time steps by %d s', (step) => {
    for (let seed = 1; seed <= 5; seed++) {
      const truth = even(60).map((time, sample) => time + (sample >= 7000 ? step : 0));
      const { breaks, wander } = smooth(truth, stamp(truth, new Random(seed)), RATE);
      expect(breaks).toEqual([7000]);
      expect(wander).toBeLessThan(1 / RATE);
    }
  });
});

describe('dejitter', () => {
  it('does not drift over an hour at 499.83 Hz declared as 500', () => {
    const random = new Random(1);
    const truth = Float64Array.from({ length: 1_800_000 }, (_, sample) => sample / 499.83);
    const { timeline, rate } = dejitter(
      'file',
      truth.map((time) => time + 0.004 * (random.uniform() - 0.5)),
      500,
    );
    const times = timesAt(timeline, 0, truth.length);
    expect(
      times.reduce((worst, time, sample) => Math.max(worst, Math.abs(time - truth[sample])), 0),
    ).toBeLessThan(1e-4);
    expect(rate).toBeCloseTo(499.83, 3);
  });

  it('follows a rate that wanders', () => {
    const truth = even(600).map((time) => time + 0.05 * Math.sin(time / 100));
    expect(smooth(truth, truth, RATE).wander).toBeLessThan(0.002);
  });

  it('takes a stall that catches up for no gap', () => {
    const truth = even(60);
    const { breaks, wander } = smooth(
      truth,
      truth.map((time) => (time > 1030 && time < 1032 ? 1032 : time)),
      RATE,
    );
    expect(breaks).toEqual([]);
    expect(wander).toBeLessThan(1 / RATE);
  });

  it('finds a loss of two samples, and gaps close together', () => {
    const truth = even(20).filter((_, sample) => ![1000, 1001, 1100, 1101, 1102].includes(sample));
    expect(smooth(truth, truth, RATE)).toMatchObject({ breaks: [1000, 1098], wander: expect.closeTo(0, 6) });
  });

  it.each([[[]], [[5]], [[5, 5, 5]], [[5, 4, 3]]])('gives nothing for the stamps %j', (stamps) => {
    expect(dejitter('file', Float64Array.from(stamps), RATE)).toBeUndefined();
    expect(dejitter('file', Float64Array.from(stamps))).toBeUndefined();
  });
});
