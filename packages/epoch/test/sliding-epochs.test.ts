import { concatChunks } from '@bsm/core';
import { slidingEpochs } from '@bsm/epoch';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { inPieces, noticeLog, pieceSizes, signalOf, through, withCode } from '../../../test/support/signals';

const counting = (options) =>
  signalOf((_, channel, index) => 1000 * channel + index, { rate: 10, channels: ['Cz', 'Pz'], ...options });

describe('slidingEpochs', () => {
  it('cuts the windows that the step asks for, for any chunking', () => {
    const signal = counting({ seconds: 30 });
    fc.assert(
      fc.property(
        fc.integer({ min: 2, max: 40 }),
        fc.integer({ min: 4, max: 200 }),
        pieceSizes,
        (length, quarters, sizes) => {
          const starts = Array.from({ length: 300 }, (_, i) => Math.round((i * quarters) / 4)).filter(
            (start) => start + length <= 300,
          );
          const expected = starts.map((start) => [
            start / 10,
            ...[0, 1000].flatMap((base) => Array.from({ length }, (_, i) => base + start + i)),
          ]);
          const windows = through(
            inPieces(signal, sizes),
            slidingEpochs({ duration: length / 10, step: quarters / 40 }),
          );
          expect(windows.map(({ event, data }) => [event.time, ...data])).toEqual(expected);
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  it.each([
    [5, 'gap'],
    [-5, 'clock-reset'],
  ])('starts afresh when time jumps to %d, with a notice', (start, code) => {
    const log = noticeLog();
    const signal = concatChunks([counting({ seconds: 2.5 }), counting({ seconds: 2, start })]);
    const windows = through(signal, slidingEpochs({ duration: 1, step: 1, ...log }));
    expect(windows.map(({ event }) => event.time)).toEqual([0, 1, start, start + 1]);
    expect(log.codes()).toEqual([code]);
  });

  it('marks artefacts and keeps the data finite', () => {
    const signal = counting({ seconds: 3 });
    signal.samples[25] = NaN;
    signal.samples[50] = 500;
    const windows = through(signal, slidingEpochs({ duration: 1, step: 1, amplitudeLimit: 100 }));
    expect(windows.map(({ artefacts }) => artefacts)).toEqual([[], ['non-finite'], ['amplitude']]);
    expect(windows[1].data.every(Number.isFinite)).toBe(true);
  });

  it('marks every overlapping window that holds a NaN of either channel, for any chunking', () => {
    const signal = counting({ seconds: 3 });
    signal.samples[2 * 16] = signal.samples[2 * 15 + 1] = NaN;
    for (const sizes of [[1], [7], [30]]) {
      const windows = through(inPieces(signal, sizes), slidingEpochs({ duration: 1, step: 0.4 }));
      expect(windows.map(({ artefacts }) => artefacts.length)).toEqual([0, 0, 1, 1, 1, 0]);
    }
  });

  it('keeps subscriptions apart, passes on an error and frees its source', () => {
    const source = new Subject();
    const windows$ = source.pipe(slidingEpochs({ duration: 1, step: 1 }));
    const [early, late, error] = [vi.fn(), vi.fn(), vi.fn()];
    const [first, second] = inPieces(counting({ seconds: 1 }), [5]);
    windows$.subscribe().unsubscribe();
    expect(source.observed).toBe(false);
    windows$.subscribe({ next: early, error });
    source.next(first);
    windows$.subscribe({ next: late, error });
    source.next(second);
    source.error('lost');
    expect([early, late, error].map(({ mock }) => mock.calls.length)).toEqual([1, 0, 2]);
  });

  it('refuses a step of 0', () => {
    expect(() => slidingEpochs({ duration: 1, step: 0 })).toThrow(withCode('invalid-option'));
  });
});
