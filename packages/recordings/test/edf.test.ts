import { describe, expect, it } from 'vitest';
import { edf, range } from './support/build';
import { expectFault, pairs, read } from './support/read';

const cz = {
  label: 'Cz',
  physical: [0, 100],
  digital: [-100, 100],
  records: [
    [-100, 0, 50, 100],
    [2, 4, 6, 8],
  ],
};
const annotations = (...records) => ({ label: 'EDF Annotations', records });

describe('EDF and BDF', () => {
  it('scales samples to their physical range', async () => {
    const recording = await read(
      edf({ signals: [cz, { ...cz, label: 'Pz', unit: 'mV', physical: ['1,5', '-1,5'] }], seconds: 0.5 }),
    );
    expect(recording.info).toEqual({ rate: 8, channels: ['Cz', 'Pz'], units: ['µV', 'mV'] });
    expect(recording.rows.map(([value]) => value)).toEqual([0, 50, 75, 100, 51, 52, 53, 54]);
    expect(recording.rows[2][1]).toBeCloseTo(-0.75, 12);
    expect([recording.format, recording.times[7], recording.notices]).toEqual(['EDF', 0.875, []]);
  });

  it('cuts long records into chunks without losing its place', async () => {
    const signal = (sign) => ({
      label: `E${sign}`,
      records: range(3, (record) => range(700, (at) => sign * (700 * record + at + 1))),
    });
    expect((await read(edf({ signals: [signal(1), signal(-1)] }))).rows).toEqual(
      range(2100, (at) => [at + 1, -at - 1]),
    );
  });

  it('times annotations from the first sample', async () => {
    const notes = annotations(
      '+0.25\x14\x14\0+1\x150.5\x14目标\x14b\x14\0',
      '+1.25\x14\x14\0+0.5\x14early\x14\0?\x14x\x14\0',
    );
    const recording = await read(edf({ signals: [cz, notes], reserved: 'EDF+C' }));
    expect(pairs(recording.tracks[0])).toEqual([
      [0.25, 'early'],
      [0.75, '目标'],
      [0.75, 'b'],
    ]);
    expect([recording.format, recording.info.channels, recording.codes]).toEqual([
      'EDF+',
      ['Cz'],
      ['skipped-content'],
    ]);
  });

  it('places the records of a discontinuous file, with their triggers', async () => {
    const trigger = {
      label: 'Trigger',
      records: [
        [0, 0],
        [0, 5],
      ],
    };
    const recording = await read(
      edf({ signals: [cz, trigger, annotations('+0\x14\x14\0', '+60\x14\x14\0')], reserved: 'EDF+D' }),
    );
    expect([recording.breaks, recording.times[4]]).toEqual([[4], 60]);
    expect(pairs(recording.tracks[0])).toEqual([[60.5, 5]]);
    await expectFault(read(edf({ signals: [cz], reserved: 'EDF+D' })), 'damaged-file', /when it starts/);
  });

  it('reads 24 bits, and only the trigger lines of a BioSemi status', async () => {
    const full = [-8388608, 8388607];
    const signals = [
      { label: 'A1', physical: full, digital: full, records: [[-8388608, -1, 70000, 8388607]] },
      {
        label: 'Status',
        physical: [-262144, 262143],
        digital: full,
        records: [[0x100000, 0x110000, 0x910007, 0x100000]],
      },
    ];
    const recording = await read(edf({ signals, bdf: true }));
    expect(recording.rows).toEqual([
      [-8388608, 0],
      [-1, 0],
      [70000, 7],
      [8388607, 0],
    ]);
    expect(recording.info.types).toEqual(['', 'TRIG']);
    expect(pairs(recording.tracks[0])).toEqual([
      [0.5, 7],
      [0.75, 0],
    ]);
  });

  it('turns BCI2000 states stored as channels into state markers', async () => {
    const state = (label, ...records) => ({
      label,
      unit: '',
      physical: [0, 65535],
      records: records.map((record) => record.map((value) => value - 32768)),
    });
    const signals = [
      cz,
      state('StimulusCode', [0, 7, 7, 0], [0, 0, 0, 0]),
      state('StimulusType', [0, 1, 1, 0], [0, 0, 0, 0]),
      state('GazeX', [1, 2, 3, 4], [5, 6, 7, 8]),
    ];
    const { info, tracks, notices } = await read(edf({ signals }));
    expect([info.channels, notices[0].channels]).toEqual([['Cz'], ['GazeX']]);
    expect(tracks.map(({ markers }) => markers)).toEqual([
      [
        { time: 0.25, value: 7, channel: 'StimulusCode' },
        { time: 0.25, value: 1, channel: 'StimulusType' },
        { time: 0.75, value: 0, channel: 'StimulusCode' },
        { time: 0.75, value: 0, channel: 'StimulusType' },
      ],
    ]);
  });

  it('reads the rate of most channels, or the one asked for', async () => {
    const bytes = edf({ signals: [{ label: 'Audio', records: [range(8), range(8)] }, cz, cz] });
    const usual = await read(bytes);
    expect([usual.info.channels, usual.notices[0].channels]).toEqual([['Cz-0', 'Cz-1'], ['Audio']]);
    expect(usual.rows[4]).toEqual([51, 51]);
    expect((await read(bytes, { rate: 8 })).rows.flat()).toEqual([...range(8), ...range(8)]);
    await expectFault(read(bytes, { rate: 100 }), 'invalid-option', /4, 8 Hz/);
  });

  it.each([
    [-1, 0, 8, []],
    [-1, 1, 4, ['truncated-file']],
    [99999999, 0, 8, ['truncated-file']],
    [1, 0, 4, ['skipped-content']],
  ])(
    'reads what is there when the header counts %i records and %i bytes are cut',
    async (count, cut, samples, codes) => {
      const bytes = edf({ signals: [cz], count });
      const recording = await read(bytes.subarray(0, bytes.length - cut));
      expect([recording.sampleCount, recording.rows.length, recording.codes]).toEqual([
        samples,
        samples,
        codes,
      ]);
    },
  );

  it('refuses headers that lie or pass a limit', async () => {
    const altered = (offset, text) => {
      const bytes = edf({ signals: [cz, cz] });
      bytes.write(text, offset);
      return read(bytes);
    };
    await expectFault(altered(252, '9999'), 'limit-exceeded', /channels/);
    await expectFault(altered(252, '99'), 'damaged-file', /ends within its header/);
    await expectFault(altered(256 + 2 * 216, '9999999999999999'), 'limit-exceeded', /block/);
    await expectFault(altered(256 + 2 * 216, '999     999'), 'damaged-file', /none of the 2 records/);
    await expectFault(read(edf({ signals: [{ ...cz, digital: [1, 1] }] })), 'damaged-file', /range of "Cz"/);
    await expectFault(read(edf({ signals: [annotations('+0\x14\x14')] })), 'too-little-data', /no signal/);
  });
});
