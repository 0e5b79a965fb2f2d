import { regridEpochs, rejectArtefacts, runningAverage } from '@bsm/epoch';
import { describe, expect, it } from 'vitest';
import { largestDifference, noticeLog, through, tone, withCode } from '../../../test/support/signals';

const info = { rate: 2, length: 2, start: 0, channels: ['Cz'], units: [''] };
const epochOf = (kind, values, artefacts = []) => ({
  info,
  event: { time: 1, kind },
  data: Float64Array.from(values),
  artefacts,
});
const kindOf = ({ kind }) => kind;

describe('runningAverage', () => {
  it('emits the mean so far of each condition, afresh for each subscriber', () => {
    const epochs = [epochOf('a', [1, 2]), epochOf('b', [9, 9]), epochOf('a', [3, 6])];
    const operator = runningAverage(kindOf);
    through(epochs, operator);
    const averages = through(epochs, operator).map(({ condition, count, data }) => [
      condition,
      count,
      ...data,
    ]);
    expect(averages).toEqual([
      ['a', 1, 1, 2],
      ['b', 1, 9, 9],
      ['a', 2, 2, 4],
    ]);
  });

  it('leaves out a damaged epoch, with a notice', () => {
    const log = noticeLog();
    const averages = through(
      [epochOf('a', [7, 7], ['gap']), epochOf('a', [1, 2])],
      runningAverage(kindOf, log),
    );
    expect(averages.map(({ data }) => [...data])).toEqual([[1, 2]]);
    expect(log.codes()).toEqual(['rejected-epoch']);
  });

  it('refuses epochs on different grids, and conditions without end', () => {
    const other = { ...epochOf('a', [1, 2]), info: { ...info, start: -0.5 } };
    expect(() => through([epochOf('a', [1, 2]), other], runningAverage(kindOf))).toThrow(
      withCode('preparation-mismatch'),
    );
    const many = Array.from({ length: 10_001 }, (_, kind) => epochOf(kind, [1, 2]));
    expect(() => through(many, runningAverage(kindOf))).toThrow(withCode('limit-exceeded'));
  });
});

describe('rejectArtefacts', () => {
  const epochs = [epochOf('a', [1, 2]), epochOf('b', [1, 2], ['amplitude']), epochOf('c', [1, 2], ['gap'])];

  it('leaves out marked epochs, each with a notice', () => {
    const log = noticeLog();
    expect(through(epochs, rejectArtefacts(log))).toEqual([epochs[0]]);
    expect(log.notices).toEqual([withCode('rejected-epoch', /amplitude/), withCode('rejected-epoch', /gap/)]);
  });

  it('can be limited to some marks', () => {
    expect(through(epochs, rejectArtefacts({ kinds: ['gap'] }))).toEqual(epochs.slice(0, 2));
  });
});

describe('regridEpochs', () => {
  const sampled = (value, { rate, length, start = 0 }) =>
    Float64Array.from({ length }, (_, i) => value(start + i / rate));
  const stored = (value, grid) => ({
    info: { ...info, ...grid },
    event: {},
    data: sampled(value, grid),
    artefacts: [],
  });

  it.each([
    [
      { rate: 64 / 3, length: 14 },
      { rate: 32, length: 20 },
    ],
    [
      { rate: 256, length: 307, start: -0.2 },
      { rate: 32, length: 25 },
    ],
    [
      { rate: 32, length: 32, start: -0.1 },
      { rate: 32, length: 25 },
    ],
    [
      { rate: 32, length: 30, start: -0.125 },
      { rate: 64 / 3, length: 14 },
    ],
  ])('brings %o to %o', (from, to) => {
    const value = (time) => 100 + tone(3)(time);
    const [result] = regridEpochs([stored(value, from)], to);
    expect(result.info).toMatchObject({ start: 0, ...to });
    expect(largestDifference(result.data, sampled(value, to))).toBeLessThan(0.06);
  });

  it('does not alias', () => {
    const [{ data }] = regridEpochs([stored(tone(27), { rate: 256, length: 307, start: -0.2 })], {
      rate: 32,
      length: 25,
    });
    expect(largestDifference(data, new Array(25).fill(0))).toBeLessThan(0.01);
  });

  it('picks channels by name and leaves their values exact', () => {
    const epoch = {
      ...epochOf('a', [1, 2, 3, 4], ['amplitude']),
      info: { ...info, channels: ['EEG CZ', 'T3'], units: ['V', 'mV'] },
    };
    expect(regridEpochs([epoch], { rate: 2, length: 2, channels: ['T7', 'Cz'] })).toEqual([
      {
        ...epoch,
        info: { ...info, channels: ['T7', 'Cz'], units: ['mV', 'V'] },
        data: Float64Array.of(3, 4, 1, 2),
      },
    ]);
  });

  it('refuses times or channels that were not stored', () => {
    const epochs = [stored(tone(3), { rate: 64 / 3, length: 14 })];
    expect(() => regridEpochs(epochs, { rate: 32, length: 25 })).toThrow(
      withCode('preparation-mismatch', /0\.609 s.*0\.750 s/),
    );
    expect(() => regridEpochs(epochs, { rate: 32, length: 5, channels: ['Pz'] })).toThrow(
      withCode('channel-mismatch'),
    );
  });
});
