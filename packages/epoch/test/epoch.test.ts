import { concatChunks } from '@bsm/core';
import { epoch } from '@bsm/epoch';
import fc from 'fast-check';
import { from } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  largestDifference,
  noticeLog,
  signalOf,
  through,
  tone,
  withCode,
  without,
} from '../../../test/support/signals';

const cut = (signal, times, options = {}) =>
  through(signal, epoch(from(times.map((time) => ({ time }))), { duration: 0.8, ...options }));
const marks = (epochs) => epochs.map(({ artefacts }) => artefacts.join());
const ramp = (time) => time;
const at32 = { rate: 32, seconds: 10 };

describe('epoch', () => {
  it('copies samples exactly, channel after channel, for an event on a sample', () => {
    const signal = signalOf((_, channel, index) => 100 * channel + index, {
      ...at32,
      channels: ['Cz', 'Pz'],
    });
    const [{ info, data, artefacts }] = cut(signal, [1], { duration: 0.1 });
    expect(info).toEqual({ ...signal.info, length: 3, start: 0 });
    expect([...data]).toEqual([32, 33, 34, 132, 133, 134]);
    expect(artefacts).toEqual([]);
  });

  it.each([
    [0.8, 32, 25],
    [0.29, 100, 29],
    [1, 256, 256],
  ])('makes %d s at %d Hz into %d samples', (duration, rate, length) => {
    expect(cut(signalOf(ramp, { rate }), [1], { duration })[0].data).toHaveLength(length);
  });

  it('interpolates to the true onset, within 1% up to 12 Hz at 32 Hz, on any offset', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 120 }),
        fc.integer({ min: 0, max: 1000 }),
        (tenths, milliseconds) => {
          const value = (time) => 80_000 + tone(tenths / 10)(time);
          const onset = 2 + milliseconds / 1000;
          const [{ data }] = cut(signalOf(value, at32), [onset]);
          expect(
            largestDifference(
              data,
              data.map((_, i) => value(onset + i / 32)),
            ),
          ).toBeLessThan(0.01);
        },
      ),
      { seed: 1, numRuns: 300, examples: [[120, 16]] },
    );
  });

  it('stays accurate at the very ends of the signal', () => {
    for (const { data, event } of cut(signalOf(tone(4), at32), [0, 0.01, 9.21, 10 - 25 / 32])) {
      expect(
        largestDifference(
          data,
          data.map((_, i) => tone(4)(event.time + i / 32)),
        ),
      ).toBeLessThan(0.08);
    }
    expect(marks(cut(signalOf(tone(4), at32), [0, 0.01, 9.21, 10 - 25 / 32]))).toEqual(['', '', '', '']);
  });

  it('hands back each event as it is, in order of time', () => {
    const events = [
      { time: 2, value: ' 7 ' },
      { time: 1, value: 3 },
      { time: 1, value: 0.5 },
    ];
    const epochs = through(signalOf(ramp), epoch(from(events), { duration: 0.8 }));
    expect(epochs.map(({ event }) => events.indexOf(event))).toEqual([1, 2, 0]);
  });

  it('includes time before the event, and subtracts a baseline', () => {
    const signal = signalOf((_, channel, index) => 50 * channel + index, {
      rate: 10,
      channels: ['Cz', 'Pz'],
    });
    const values = (baseline) => [...cut(signal, [1], { duration: 0.4, before: 0.2, baseline })[0].data];
    expect(cut(signal, [1], { before: 0.2 })[0].info.start).toBe(-0.2);
    expect(values(false)).toEqual([8, 9, 10, 11, 58, 59, 60, 61]);
    expect(values(true)).toEqual([-0.5, 0.5, 1.5, 2.5, -0.5, 0.5, 1.5, 2.5]);
    expect(values({ from: 0, to: 0.1 })).toEqual([-2, -1, 0, 1, -2, -1, 0, 1]);
  });

  it('marks a large range in any channel, and an epoch in which every channel is flat', () => {
    const value = (time, channel) =>
      5000 + (channel === 0 || time > 6 ? 0 : (time > 3 ? 60 : 40) * tone(2)(time));
    const epochs = cut(signalOf(value, { ...at32, channels: ['Cz', 'Pz'] }), [1.01, 4.01, 8.01], {
      amplitudeLimit: 100,
    });
    expect(marks(epochs)).toEqual(['', 'amplitude', 'flat']);
  });

  it.each([NaN, Infinity])('marks only the epochs that hold a sample of %d, and keeps all finite', (bad) => {
    const log = noticeLog();
    const signal = signalOf((time) => (time === 5 ? bad : tone(3)(time)), at32);
    const epochs = cut(signal, [4.21, 4.23, 4.25, 4.6, 5, 5.02, 5.04], log);
    expect(marks(epochs)).toEqual(['', ...new Array(5).fill('non-finite'), '']);
    expect(log.codes()).toEqual(new Array(5).fill('non-finite'));
    expect(epochs.every(({ data }) => data.every(Number.isFinite))).toBe(true);
    for (const { data, event } of [epochs[0], epochs[6]]) {
      expect(
        largestDifference(
          data,
          data.map((_, i) => tone(3)(event.time + i / 32)),
        ),
      ).toBeLessThan(0.08);
    }
  });

  it('marks only the epochs that overlap a gap', () => {
    const log = noticeLog();
    const epochs = cut(
      without(signalOf(ramp, at32), 129, 192),
      [3.2, 3.25, 3.26, 4, 4.5, 5.99, 6, 6.01],
      log,
    );
    expect(marks(epochs)).toEqual(['', '', 'gap', 'gap,flat', 'gap,flat', 'gap', '', '']);
    expect(log.notices).toEqual([expect.objectContaining({ code: 'gap', time: 4 })]);
  });

  it('bridges one lost sample without shifting the rest', () => {
    const [{ data, artefacts }] = cut(without(signalOf(ramp, at32), 40, 41), [1]);
    expect(artefacts).toEqual([]);
    expect(
      largestDifference(
        data,
        data.map((_, i) => 1 + i / 32),
      ),
    ).toBeLessThan(0.001);
  });

  it('treats samples without a time as lost', () => {
    const signal = signalOf(ramp, at32);
    signal.timestamps.fill(NaN, 40, 43);
    expect(marks(cut(signal, [1, 3]))).toEqual(['gap', '']);
  });

  it('marks the epochs that a step back in time interrupts, and goes on', () => {
    const log = noticeLog();
    const signal = concatChunks([
      signalOf(ramp, { rate: 32, seconds: 5 }),
      signalOf((time) => -time, { rate: 32, start: 4.9 }),
    ]);
    const epochs = cut(signal, [3, 4.5, 6], log);
    expect(marks(epochs)).toEqual(['', 'gap', '']);
    expect(epochs[2].data[0]).toBeCloseTo(-6, 2);
    expect(log.codes()).toEqual(['clock-reset']);
  });

  it('follows a change of rate and channels', () => {
    const chunks = [signalOf(ramp, at32), signalOf(ramp, { rate: 64, start: 10, channels: ['Cz', 'Pz'] })];
    const epochs = cut(chunks, [1, 9.5, 11]);
    expect(epochs.map(({ data }) => data.length)).toEqual([25, 25, 102]);
    expect(marks(epochs)).toEqual(['', 'gap', '']);
  });

  it('gives a notice for an event outside the signal or without a time', () => {
    const log = noticeLog();
    expect(cut(signalOf(ramp, at32), [NaN, -0.1, 1, 9.3, 50], log)).toHaveLength(1);
    expect(log.codes()).toEqual([
      'ignored-marker',
      'incomplete-epoch',
      'incomplete-epoch',
      'incomplete-epoch',
    ]);
  });

  it.each([
    { duration: 0 },
    { duration: 0.01 },
    { duration: 1e9 },
    { before: NaN },
    { buffer: -1 },
    { amplitudeLimit: 0 },
    { baseline: true },
  ])('refuses %o', (options) =>
    expect(() => cut(signalOf(ramp, at32), [1], options)).toThrow(withCode('invalid-option')),
  );
});
