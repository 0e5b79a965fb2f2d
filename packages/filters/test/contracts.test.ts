import { concatChunks } from '@bsm/core';
import * as filters from '@bsm/filters';
import { Random } from '@bsm/numerics';
import fc from 'fast-check';
import { from, Subject, take, tap } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import {
  collect,
  inPieces,
  pieceSizes,
  signalOf,
  through,
  withCode,
  without,
} from '../../../test/support/signals';

const OPTIONS = {
  bandpass: { low: 0.5, high: 12, lowpassOrder: 7 },
  decimate: { factor: 5 },
  highpass: { cutoff: 1 },
  keepEeg: {},
  lowpass: { cutoff: 30 },
  notch: { frequency: 50 },
  pickChannels: ['Pz', 'Fz'],
  rereference: { to: 'average' },
  resample: { rate: 32 },
  shiftTime: { delay: 0.1 },
  signalQuality: { window: 0.5 },
};

/** With a gap, a lost sample, a clock that steps back, and bad values alone and in a run. */
function troubledSignal(seed) {
  const random = new Random(seed);
  const part = (start, seconds) =>
    signalOf(() => 500 + random.normal(), {
      rate: 250,
      start,
      seconds,
      channels: ['Fz', 'Cz', 'Pz', 'Oz', 'TRIG'],
    });
  const signal = without(concatChunks([part(0, 2), part(2.1, 11), part(12, 1)]), 900, 901);
  const at = random.integer(signal.samples.length);
  signal.samples.fill(NaN, at, at + 12);
  signal.samples[random.integer(signal.samples.length)] = Infinity;
  return signal;
}

it('holds every operator to the stream contracts', () => {
  expect(Object.keys(OPTIONS)).toEqual(Object.keys(filters).sort());
});

describe.each(Object.entries(OPTIONS))('%s', (name, options) => {
  const operator = filters[name](options);
  const joined = (outputs) => (name === 'signalQuality' ? outputs : concatChunks(outputs));
  const signal = troubledSignal(0);

  it('gives the same output for any chunking', () => {
    fc.assert(
      fc.property(fc.nat(), pieceSizes, (seed, sizes) => {
        const input = troubledSignal(seed);
        expect(joined(through(inPieces(input, sizes), operator))).toEqual(joined(through(input, operator)));
      }),
      {
        seed: 1,
        numRuns: 10,
        examples: [
          [1, [1]],
          [2, [1000]],
        ],
      },
    );
  });

  it('keeps state for each subscription, and changes neither its input nor what it has emitted', () => {
    const pieces = inPieces(signal, [700]);
    const before = structuredClone(pieces);
    const source = new Subject();
    const output$ = source.pipe(operator);
    const [copies, originals] = [[], []];
    output$.subscribe((output) => copies.push(structuredClone(output)));
    output$.subscribe((output) => originals.push(output));
    from(pieces).subscribe(source);
    expect(originals).toEqual(copies);
    expect(originals).toEqual(through(pieces, operator));
    expect(pieces).toEqual(before);
  });

  it('passes on an error', () => {
    const source = new Subject();
    const error = vi.fn();
    source.pipe(operator).subscribe({ error });
    source.next(signal);
    source.error('lost');
    expect(error.mock.calls).toEqual([['lost']]);
  });

  it('completes on an empty stream', () => {
    expect(through([], operator)).toEqual([]);
  });

  it('stops a synchronous source when unsubscribed', () => {
    const read = vi.fn();
    collect(from(inPieces(signal, [500])).pipe(tap(read), operator, take(1)));
    expect(read).toHaveBeenCalledTimes(1);
  });

  if (name !== 'shiftTime') {
    it('refuses a malformed chunk', () => {
      expect(() => through({ ...signal, samples: signal.samples.subarray(1) }, operator)).toThrow(
        withCode('invalid-data'),
      );
      expect(() => through({ ...signal, info: { ...signal.info, rate: 0 } }, operator)).toThrow(
        withCode('invalid-data'),
      );
    });
  }
});
