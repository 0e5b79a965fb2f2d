import { concatChunks, isBreak } from '@bsm/core';
import { decimate, resample } from '@bsm/filters';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  filtered,
  inPieces,
  largestDifference,
  signalOf,
  through,
  tone,
  withCode,
  without,
} from '../../../test/support/signals';

const to32 = resample({ rate: 32 });

/** How far the output is from `expected` at its own timestamps, leaving out half a second at each end. */
function errorOf({ info, samples, timestamps }, expected) {
  const inner = (values) => values.subarray(info.rate / 2, -info.rate / 2);
  return largestDifference(inner(samples), inner(timestamps).map(expected));
}

const breaksIn = ({ info, timestamps }) =>
  timestamps.filter((time, i) => i > 0 && isBreak(timestamps[i - 1], time, info.rate)).length;

describe('resample', () => {
  it.each([21.333, 100, 250, 256, 499.83, 500, 1000, 2048])(
    'keeps the size and timing of tones from %d Hz',
    (rate) => {
      for (const frequency of rate > 32 ? [1, 5, 9] : [1, 5, 8]) {
        const output = filtered(signalOf(tone(frequency), { rate, start: 1000.01 }), to32);
        expect(output.info.rate).toBe(32);
        expect(errorOf(output, tone(frequency))).toBeLessThan(0.02);
      }
    },
  );

  it('raises a rate', () => {
    const output = filtered(signalOf(tone(40), { rate: 128 }), resample({ rate: 1000 }));
    expect(errorOf(output, tone(40))).toBeLessThan(0.01);
    expect(breaksIn(output)).toBe(0);
  });

  it('takes 40 dB off everything above the new Nyquist frequency, and 70 dB off mains hum', () => {
    const leak = (frequency, rate) =>
      errorOf(filtered(signalOf(tone(frequency), { rate, start: 0.01 }), to32), () => 0);
    fc.assert(
      fc.property(
        fc.integer({ min: 160, max: 1249 }),
        fc.constantFrom(250, 256, 500),
        (tenths, rate) => leak(tenths / 10, rate) < 0.01,
      ),
      {
        seed: 1,
        examples: [
          [160, 256],
          [170, 250],
        ],
      },
    );
    expect(Math.max(leak(50, 250), leak(60, 1000))).toBeLessThan(3e-4);
  });

  it('carries an offset through, from the first sample to the last', () => {
    const { samples } = filtered(
      signalOf(() => 80_000, { rate: 250 }),
      to32,
    );
    expect(largestDifference(samples, new Array(128).fill(80_000))).toBeLessThan(1e-9);
  });

  it('emits each sample six periods after its time, and the rest on completion', () => {
    const source = new Subject();
    const times = [];
    source.pipe(to32).subscribe(({ timestamps }) => times.push(...timestamps));
    source.next(signalOf(tone(5), { seconds: 257 / 256 }));
    expect(times.at(-1)).toBe(1 - 6 / 32);
    source.complete();
    expect(times).toEqual(Array.from({ length: 33 }, (_, i) => i / 32));
  });

  it('never hides a break, however short, and never invents one', () => {
    const signal = signalOf(tone(5), { rate: 1000, seconds: 2 });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1000 }), fc.integer({ min: 1, max: 150 }), (at, lost) => {
        expect(breaksIn(filtered(without(signal, at, at + lost), to32))).toBe(lost > 1 ? 1 : 0);
        const rewound = {
          ...signal,
          timestamps: signal.timestamps.map((time, i) => (i < at ? time : time - (lost + 0.5) / 1000)),
        };
        expect(breaksIn(filtered(rewound, to32))).toBe(1);
      }),
      { seed: 2 },
    );
  });

  it('mixes nothing across a break', () => {
    const { samples, timestamps } = filtered(
      concatChunks([signalOf(() => 1), signalOf(() => -1, { start: 4.5 })]),
      to32,
    );
    expect(
      largestDifference(
        samples,
        timestamps.map((time) => (time < 4.25 ? 1 : -1)),
      ),
    ).toBeLessThan(1e-12);
  });

  it('shows a bad sample in the nearest output of its channel, and nowhere else', () => {
    const clean = signalOf(tone(3), { rate: 250, channels: ['Cz', 'Pz'] });
    const expected = filtered(clean, to32);
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 990 }), fc.constantFrom(NaN, Infinity), (at, bad) => {
        const { samples } = filtered({ ...clean, samples: clean.samples.with(2 * at + 1, bad) }, to32);
        const nearest = 2 * Math.round((at * 32) / 250) + 1;
        expect(samples[nearest]).toBeNaN();
        expect(
          largestDifference(samples.with(nearest, expected.samples[nearest]), expected.samples),
        ).toBeLessThan(0.03);
      }),
      { seed: 3 },
    );
  });

  it('passes a signal that is already at the rate', () => {
    const signal = signalOf(tone(15), { rate: 32 });
    expect(through(signal, to32)).toEqual([signal]);
  });

  it('refuses senseless rates', () => {
    expect(() => resample({ rate: 0 })).toThrow(withCode('invalid-option'));
    expect(() => filtered(signalOf(tone(1)), resample({ rate: 1e9 }))).toThrow(
      withCode('invalid-option', /apart/),
    );
  });
});

describe('decimate', () => {
  it('keeps every nth timestamp and removes what would alias', () => {
    const signal = signalOf((time) => tone(4)(time) + tone(28)(time), { start: 7.003 });
    const output = filtered(inPieces(signal, [13]), decimate({ factor: 8 }));
    expect(output.info.rate).toBe(32);
    expect(output.timestamps).toEqual(signal.timestamps.filter((_, i) => i % 8 === 0));
    expect(errorOf(output, tone(4))).toBeLessThan(0.01);
  });

  it.each([0, 2.5, NaN])('refuses a factor of %d', (factor) => {
    expect(() => decimate({ factor })).toThrow(withCode('invalid-option'));
  });
});
