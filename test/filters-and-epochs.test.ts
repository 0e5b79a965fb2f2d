import { epoch } from '@bsm/epoch';
import { bandpass, resample } from '@bsm/filters';
import fc from 'fast-check';
import { from, map, range } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  collect,
  inPieces,
  largestDifference,
  pieceSizes,
  signalOf,
  through,
  tone,
  without,
} from './support/signals';

const stages = (times) => [
  bandpass({ low: 0.5, high: 12 }),
  resample({ rate: 32 }),
  epoch(from(times.map((time) => ({ time }))), { duration: 0.8 }),
];
const prepare = (chunks, times) => through(chunks, ...stages(times));
const values = (epochs) => epochs.flatMap(({ data }) => [...data]);

/** Its peak is close to 1. */
const mixture = (time) => 80_000 + (tone(1.3)(time) + tone(4.7)(time) + tone(9.1)(time)) / 3 + tone(50)(time);
const onsets = Array.from({ length: 30 }, (_, i) => 5 + 0.1753 * i);

describe('filters, then epochs', () => {
  it.each([250, 256, 500])('give the same epochs from %d Hz as from 1,000 Hz', (rate) => {
    const [epochs, reference] = [rate, 1000].map((rate) =>
      prepare(signalOf(mixture, { rate, seconds: 12, start: 1 / rate }), onsets),
    );
    expect(largestDifference(values(epochs), values(reference))).toBeLessThan(0.02);
  });

  it('give the same epochs for any chunking', () => {
    const signal = without(signalOf(mixture, { rate: 250, seconds: 12 }), 1700, 1705);
    const expected = prepare(signal, onsets);
    fc.assert(
      fc.property(
        pieceSizes,
        (sizes) => void expect(prepare(inPieces(signal, sizes), onsets)).toEqual(expected),
      ),
      { seed: 1, numRuns: 15 },
    );
  });

  it('do not drift in an hour of 499.83 Hz declared as 500', () => {
    const minute = (index) =>
      signalOf(tone(5), {
        rate: 500,
        actualRate: 499.83,
        seconds: 30_000 / 499.83,
        start: (index * 30_000) / 499.83,
      });
    const [early, late] = collect(range(0, 60).pipe(map(minute), ...stages([20, 3590])));
    expect(largestDifference(late.data, early.data)).toBeLessThan(0.005);
  });

  it.each([
    ['non-finite', (signal, at) => ({ ...signal, samples: signal.samples.with(at, NaN) }), 0.05],
    ['gap', (signal, at) => without(signal, at, at + 2), 0.1],
  ])('mark %s every epoch that is touched, and none that is clear', (mark, damage, margin) => {
    const signal = signalOf(mixture, { rate: 500, seconds: 12 });
    fc.assert(
      fc.property(fc.integer({ min: 3000, max: 5000 }), (at) => {
        const epochs = prepare(damage(signal, at), onsets);
        expect(epochs).toHaveLength(onsets.length);
        for (const { event, artefacts, data } of epochs) {
          const outside = Math.max(event.time - at / 500, at / 500 - event.time - 0.75);
          if (outside <= 0) expect(artefacts).toEqual([mark]);
          if (outside > margin) expect(artefacts).toEqual([]);
          expect(Math.max(...data.map(Math.abs))).toBeLessThan(3);
        }
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  it('deliver an epoch that ends with the signal', () => {
    const [cutShort, whole] = [10, 12].map((seconds) =>
      prepare(signalOf(tone(3), { rate: 250, seconds }), [9.2]),
    );
    expect(cutShort[0].artefacts).toEqual([]);
    expect(largestDifference(cutShort[0].data, whole[0].data)).toBeLessThan(0.05);
  });
});
