import { isBreak } from '@bsm/core';
import { Random } from '@bsm/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Dejitterer } from '../src/timing/dejitter';

const START = 5000;
const regular = (seconds, rate) =>
  Array.from({ length: Math.round(seconds * rate) }, (_, n) => START + n / rate);
const withStep = (times, at, step) => times.map((time, n) => (n < at ? time : time + step));

/** How senders stamp: each takes the true times, and gives the stamps and their mean lateness. */
const senders = {
  'exact stamps': (times) => ({ stamps: times, lateness: 0 }),
  'stamps rounded to a millisecond': (times) => ({
    stamps: times.map((time) => Math.round(time * 1000) / 1000),
    lateness: 0,
  }),
  'noise on every stamp': (times, random) => ({
    stamps: times.map((time) => time + 0.002 * random.normal()),
    lateness: 0,
  }),
  'chunks back-dated from a late arrival': (times, random) => {
    const delays = times.map(() => 0.02 * random.uniform());
    return { stamps: times.map((time, n) => time + delays[n >> 3]), lateness: 0.01 };
  },
  'bursts stamped on arrival': (times, random, rate) => {
    const delays = times.map(() => 0.004 * random.uniform());
    return {
      stamps: times.map((time, n) => time + (15 - (n % 16)) / rate + delays[n >> 4] + (n % 16) * 1e-5),
      lateness: 7.5 / rate + 0.002,
    };
  },
  'a system clock that ticks every 15.6 ms': (times) => ({
    stamps: times.map((time) => Math.ceil(time * 64) / 64),
    lateness: 1 / 128,
  }),
};

function dejitter(stamps, rate, chunkSizes = [32]) {
  const dejitterer = new Dejitterer(rate);
  const parts = [];
  for (let start = 0, chunk = 0; start < stamps.length; chunk++) {
    const end = start + chunkSizes[chunk % chunkSizes.length];
    parts.push([...dejitterer.push(Float64Array.from(stamps.slice(start, end)))]);
    start = end;
  }
  const times = [...parts.flat(), ...dejitterer.flush()];
  const breaks = times.flatMap((time, n) => (n > 0 && isBreak(times[n - 1], time, rate) ? [n] : []));
  return { times, breaks, dejitterer };
}

const worstError = (times, truth, lateness = 0, from = 0) =>
  times.reduce((worst, time, n) => (n < from ? 0 : Math.max(worst, Math.abs(time - lateness - truth[n]))), 0);

describe.each(Object.entries(senders))('%s', (_, stamp) => {
  const cases = [250, 1000].flatMap((rate) => [1, 2, 3].map((seed) => ({ rate, seed })));

  it.each(cases)('never look like a gap, and settle within 2 ms ($rate Hz, seed $seed)', ({ rate, seed }) => {
    const truth = regular(40, rate * 1.0002);
    const { stamps, lateness } = stamp(truth, new Random(seed), rate);
    const { times, breaks } = dejitter(stamps, rate);
    expect(times).toHaveLength(truth.length);
    expect(breaks).toEqual([]);
    expect(worstError(times, truth, lateness, 20 * rate)).toBeLessThan(0.002);
  });

  it.each([0.2, 30, -0.2, -30])('keep a step of %d s as one break, in its place', (step) => {
    const truth = withStep(regular(30, 250), 2560, step);
    const { stamps, lateness } = stamp(truth, new Random(4), 250);
    const { times, breaks } = dejitter(stamps, 250);
    expect(breaks).toEqual([2560]);
    expect(worstError(times, truth, lateness, 2560 + 3 * 250)).toBeLessThan(0.005);
  });
});

describe('regular timestamps', () => {
  it('pass at once and unchanged', () => {
    const stamps = regular(2, 256);
    const times = new Dejitterer(256).push(Float64Array.from(stamps));
    expect(times).toHaveLength(stamps.length);
    expect(worstError([...times], stamps)).toBeLessThan(1e-9);
  });

  it('do not drift in an hour at 499.83 Hz declared as 500', () => {
    const random = new Random(1);
    const dejitterer = new Dejitterer(500);
    let [count, error] = [0, 0];
    for (let second = 0; second < 3600; second++) {
      const stamps = new Float64Array(500).map(
        (_, n) => (second * 500 + n) / 499.83 + 0.004 * (random.uniform() - 0.5),
      );
      const times = dejitterer.push(stamps);
      count += times.length;
      if (second > 10) error = Math.max(error, Math.abs(times.at(-1) - (count - 1) / 499.83));
    }
    expect(error).toBeLessThan(0.0002);
    expect(dejitterer.effectiveRate).toBeCloseTo(499.83, 2);
  });

  it.each([256, 500, 125])(
    'are followed within a minute at a true rate of %d Hz declared as 250',
    (trueRate) => {
      const truth = regular(90, trueRate);
      const { times, breaks, dejitterer } = dejitter(truth, 250);
      expect(breaks).toEqual([]);
      expect(dejitterer.effectiveRate).toBeCloseTo(trueRate, 0);
      expect(worstError(times, truth, 0, 60 * trueRate)).toBeLessThan(0.002);
    },
  );

  it('keep every gap to the microsecond, however short or close to the next', () => {
    const gaps = fc.uniqueArray(
      fc.tuple(fc.integer({ min: 1, max: 99 }), fc.integer({ min: 1, max: 2000 })),
      {
        selector: ([place]) => place,
        maxLength: 8,
      },
    );
    const check = (list) => {
      const truth = list.reduce(
        (times, [place, lost]) => withStep(times, place * 10, lost / 250),
        regular(4, 250),
      );
      const { times, breaks } = dejitter(truth, 250);
      expect(worstError(times, truth)).toBeLessThan(1e-6);
      expect(breaks).toHaveLength(list.filter(([, lost]) => lost >= 2).length);
    };
    fc.assert(fc.property(gaps, check), { seed: 1, numRuns: 200 });
  });

  it('are not dragged by a radio stall that catches up', () => {
    const truth = regular(20, 250);
    const stamps = truth.map((time, n) => (n >= 2500 && n < 2600 ? truth[2600] : time));
    const { times, breaks } = dejitter(stamps, 250);
    expect(breaks).toEqual([]);
    expect(worstError(times, truth)).toBeLessThan(0.001);
  });
});

it('gives one finite time for each stamp, the same however they are chunked', () => {
  const steps = fc.array(fc.oneof(fc.constant(0.05), fc.double({ min: -3, max: 3, noNaN: true })), {
    maxLength: 200,
    size: 'max',
  });
  const check = (list, sizes) => {
    let time = START;
    const stamps = list.map((step) => (time += step));
    const { times } = dejitter(stamps, 20, sizes);
    expect(times.filter(Number.isFinite)).toHaveLength(stamps.length);
    expect(times).toEqual(dejitter(stamps, 20, [1]).times);
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 });
  fc.assert(fc.property(steps, sizes, check), { seed: 2, numRuns: 200 });
});
