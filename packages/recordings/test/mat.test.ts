import { zlibSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { join, mat, pack, range } from './support/build';
import { expectFault, read } from './support/read';

/** Flashes at samples 2 (a target) and 6, each held for two. */
function run2015(base, firstCode = 3) {
  const code = (sample) => ({ 2: firstCode, 3: firstCode, 6: 9, 7: 9 })[sample] ?? 0;
  const column = (sample) => [
    sample / 256,
    ...range(8, (channel) => base + 10 * sample + channel),
    code(sample),
    Number(code(sample) === firstCode),
  ];
  return { rows: 11, values: range(8, column).flat() };
}

/** Two characters of three sequences, with code 5 as the target. */
function session2014(base, names = ['Row1', 'Row2']) {
  const codes = range(2 * 3 * 12, (flash) => [0, (flash % 12) + 1, (flash % 12) + 1]).flat();
  return {
    channels: { cells: ['Fz', 'PO7'] },
    X: {
      rows: codes.length,
      values: [...range(codes.length, (sample) => base + sample), ...range(codes.length, () => -1.5)],
    },
    y: { type: 'uint8', values: codes.map((code) => (code === 5 ? 2 : Math.sign(code))) },
    y_stim: { type: 'uint8', values: codes },
    trial: { type: 'uint16', values: [2, 110] },
    classes_stim: { cells: names },
  };
}

const statesOf = ({ tracks }) =>
  tracks[0].markers.map(({ time, channel, value }) => `${time * 256} ${channel} ${value}`);

describe('MAT', () => {
  it.each([{}, { compressed: true }, { little: false }, { compressed: true, little: false }])(
    'reads the runs of BNCI 2015-003 in order, with a break between them: %j',
    async (options) => {
      const recording = await read(
        mat({ s1: { structs: [{ test: run2015(500), train: run2015(0) }] } }, options),
      );
      expect(recording.rows[1]).toEqual(range(8, (channel) => 10 + channel));
      expect(recording.rows[8][0]).toBe(500);
      expect([recording.sampleCount, recording.breaks]).toEqual([16, [8]]);
      expect(recording.setup).toEqual({ codeOrder: 'columns-first', sequencesPerTrial: 15 });
      expect(statesOf(recording).slice(0, 7)).toEqual([
        '2 StimulusCode 3',
        '2 StimulusType 1',
        '4 StimulusCode 0',
        '4 StimulusType 0',
        '6 StimulusCode 9',
        '8 StimulusCode 0',
        `${recording.times[10] * 256} StimulusCode 3`,
      ]);
    },
  );

  it('does not pass off the codes of single keys as rows and columns', async () => {
    const recording = await read(mat({ s1: { structs: [{ train: run2015(0, 30) }] } }));
    expect(statesOf(recording).slice(0, 2)).toEqual(['2 StimulusBegin 1', '2 StimulusType 1']);
    expect(recording.codes).toEqual(['skipped-content']);
  });

  it('reads BNCI 2014-008', async () => {
    const recording = await read(mat({ data: { structs: [session2014(0)] } }, { compressed: true }));
    expect(recording.info).toMatchObject({ rate: 256, channels: ['Fz', 'PO7'] });
    expect(recording.rows[7]).toEqual([7, -1.5]);
    expect(recording.setup).toEqual({ codeOrder: 'rows-first', sequencesPerTrial: 3 });
    expect(statesOf(recording).slice(8, 10)).toEqual(['13 StimulusCode 5', '13 StimulusType 1']);
  });

  it.each([
    ['structs', { structs: [session2014(0), session2014(1000)] }],
    ['cells', { cells: [{ structs: [session2014(0)] }, { structs: [session2014(1000)] }] }],
  ])('reads the sessions of BNCI 2014-009 as %s', async (_, data) => {
    const recording = await read(mat({ data }));
    expect([recording.breaks, recording.rows[216][0], recording.setup.sequencesPerTrial]).toEqual([
      [216],
      1000,
      3,
    ]);
  });

  it('takes the code order from the names of the codes, and never guesses it', async () => {
    const named = (names) => read(mat({ data: { structs: [session2014(0, names)] } }));
    expect((await named(['Col1'])).setup.codeOrder).toBe('columns-first');
    const { setup, notices } = await named(['a']);
    expect(setup.codeOrder).toBeUndefined();
    expect(notices[0].message).toMatch(/give the code order/);
  });

  it('names what it cannot read', async () => {
    await expectFault(read(mat({ eeg: { values: [1, 2] } })), 'unsupported-format', /BNCI/);
    await expectFault(
      read(join('MATLAB 7.3 MAT-file'.padEnd(124), [[0, 2]], 'IM')),
      'unsupported-format',
      /-v7/,
    );
    const uneven = { ...session2014(0), y: { values: [0] } };
    await expectFault(read(mat({ data: { structs: [uneven] } })), 'invalid-data', /y_stim for each sample/);
  });

  it('refuses damage, lies, bombs and endless nesting', async () => {
    const packed = mat({ s1: { structs: [{ train: run2015(0) }] } }, { compressed: true });
    await expectFault(read(packed.subarray(0, -9)), 'damaged-file', /ends within/);
    packed[packed.length - 1] ^= 1;
    await expectFault(read(packed), 'damaged-file', /do not unpack/);

    const claiming = (length) => {
      const content = zlibSync(join(pack('uint32', [14, length]), Buffer.alloc(2 ** 18)));
      return read(join(mat({}), pack('uint32', [15, content.length]), content));
    };
    await expectFault(claiming(2 ** 31), 'limit-exceeded', /unpack/);
    await expectFault(claiming(64), 'damaged-file', /longer than it claims/);
    const nested = range(40).reduce((inner) => ({ cells: [inner] }), 'x');
    await expectFault(read(mat({ nested })), 'damaged-file', /nested/);
  });
});
