import { concatChunks, sliceChunk } from '@bsm/core';
import { bandpass, highpass, lowpass, notch } from '@bsm/filters';
import { describe, expect, it } from 'vitest';
import { filtered, largestDifference, signalOf, tone, withCode } from '../../../test/support/signals';
import scipy from './scipy.json';

const band = bandpass({ low: 0.5, high: 12 });
const offsetTone = (time) => 80_000 + tone(5)(time);

describe('recursive filters', () => {
  it.each(scipy.cases)(
    '$filter $options at $rate Hz agrees with SciPy',
    ({ filter, rate, options, output }) => {
      const value = (_time, _channel, n) =>
        40 + 10 * Math.sin(0.05 * n) + 5 * Math.cos(1.3 * n) + (n >= 200 ? 20 : 0);
      const operator = { bandpass, highpass, lowpass, notch }[filter](options);
      const { samples } = filtered(signalOf(value, { rate, seconds: 600 / rate }), operator);
      expect(
        largestDifference(
          scipy.at.map((n) => samples[n]),
          output,
        ),
      ).toBeLessThan(1e-7);
    },
  );

  it('do not ring on an offset of 80,000', () => {
    const [shifted, plain] = [offsetTone, tone(5)].map((value) => filtered(signalOf(value), band).samples);
    expect(largestDifference(shifted, plain)).toBeLessThan(1e-9);
  });

  it('leave a flat channel exactly flat', () => {
    const flat = signalOf(() => 1234.5678);
    expect(new Set(filtered(flat, band).samples)).toEqual(new Set([0]));
    expect(filtered(flat, lowpass({ cutoff: 12 }), notch({ frequency: 50 })).samples).toEqual(flat.samples);
  });

  it.each([
    ['a gap', 5],
    ['time going backwards', 1],
  ])('start afresh after %s', (_, start) => {
    const after = signalOf((time) => tone(5)(time) - 3000, { start });
    const { samples } = filtered(concatChunks([signalOf(offsetTone), after]), band);
    expect(samples.slice(1024)).toEqual(filtered(after, band).samples);
  });

  it.each([NaN, Infinity, -Infinity, 1.7e308])(
    'recover from one sample of %d, which alone comes out NaN',
    (bad) => {
      const clean = signalOf(offsetTone, { channels: ['Cz', 'Pz'] });
      const { samples } = filtered({ ...clean, samples: clean.samples.with(600, bad) }, band);
      const expected = filtered(clean, band).samples;
      expect(samples[600]).toBeNaN();
      expect(largestDifference(samples.with(600, expected[600]), expected)).toBeLessThan(0.02);
    },
  );

  it('start a channel afresh after a run of NaN, whatever its new offset', () => {
    const signal = signalOf((time) => (time < 1 ? offsetTone(time) : time < 2 ? NaN : tone(5)(time)));
    expect(filtered(signal, band).samples.slice(512)).toEqual(
      filtered(sliceChunk(signal, 512), band).samples,
    );
  });

  it('are designed anew when the rate changes', () => {
    const after = signalOf(tone(5), { rate: 500, start: 4 });
    expect(filtered([signalOf(tone(5)), after], band).samples.slice(1024)).toEqual(
      filtered(after, band).samples,
    );
  });

  it.each([
    bandpass({ low: 1, high: 200 }),
    lowpass({ cutoff: 128 }),
    highpass({ cutoff: 130 }),
    notch({ frequency: 150 }),
  ])('refuse a frequency from Nyquist up', (operator) =>
    expect(() => filtered(signalOf(tone(5)), operator)).toThrow(
      withCode('invalid-option', /Nyquist.*128 Hz/),
    ),
  );

  it.each([
    () => bandpass({ low: 12, high: 0.5 }),
    () => bandpass({ low: 0, high: 12 }),
    () => bandpass({ low: 1, high: 12, lowpassOrder: 2.5 }),
    () => lowpass({ cutoff: NaN }),
    () => highpass({ cutoff: 1, order: 25 }),
    () => notch({ frequency: 50, width: -1 }),
  ])('refuse a senseless option at once: %s', (make) => expect(make).toThrow(withCode('invalid-option')));
});
