import { describe, expect, it } from 'vitest';
import { bci2000, range } from './support/build';
import { expectFault, read } from './support/read';

const rows = range(6, (sample) => [sample, -100 * sample]);
const states = [
  [0, 0, 1],
  [300, 1, 2],
  [300, 1, 2],
  [0, 0, 2],
  [4, 0, 2],
  [0, 0, 3],
];
const speller = {
  TargetDefinitions: '6 { Display Enter } A A Space %20 BS <BS> DW <DW> Zzz <SLEEP> Menu <GOTO#2>',
  NumMatrixRows: '1 2',
  NumMatrixColumns: '1 3',
  InterpretMode: '2',
  TextToSpell: 'A%20A<BS>',
};

describe('BCI2000', () => {
  it.each(['int16', 'int32', 'float32'])('scales %s samples by their offsets and gains', async (format) => {
    const parameters = {
      SourceChOffset: '2 1 -100',
      SourceChGain: '2 0.5muV 2mV',
      ChannelNames: '2 Cz EEG%20Pz',
    };
    const recording = await read(bci2000({ rows, format, parameters }));
    expect(recording.info).toEqual({ rate: 250, channels: ['Cz', 'EEG Pz'], units: ['µV', 'µV'] });
    expect(recording.rows[3]).toEqual([1, -400_000]);
    expect(recording.times[5]).toBe(0.02);
    expect(recording.notices).toEqual([]);
  });

  it('gives a marker at each change of a state', async () => {
    const { tracks } = await read(bci2000({ rows, states }));
    expect(tracks[0].markers.map(({ time, channel, value }) => `${time * 250} ${channel} ${value}`)).toEqual([
      '0 PhaseInSequence 1',
      '1 StimulusCode 300',
      '1 StimulusType 1',
      '1 PhaseInSequence 2',
      '3 StimulusCode 0',
      '3 StimulusType 0',
      '4 StimulusCode 4',
      '5 StimulusCode 0',
      '5 PhaseInSequence 3',
    ]);
  });

  it('takes the keyboard and text from the header, in our symbols', async () => {
    const { setup } = await read(bci2000({ rows, parameters: speller }));
    expect(setup).toEqual({
      codeOrder: 'rows-first',
      keyboard: {
        rows: 2,
        columns: 3,
        symbols: ['A', '_', '<backspace>', '<delete-word>', '<pause>', '<goto-2>'],
      },
      text: 'A_A<backspace>',
    });
  });

  it('takes no labels from a free-spelling run', async () => {
    const { setup, tracks } = await read(
      bci2000({ rows, states, parameters: { ...speller, InterpretMode: '1' } }),
    );
    expect(setup.text).toBeUndefined();
    expect(new Set(tracks[0].markers.map(({ channel }) => channel))).toEqual(
      new Set(['StimulusCode', 'PhaseInSequence']),
    );
  });

  it('uses the first active of several keyboards, and says so', async () => {
    const parameters = {
      TargetDefinitions: '2 1 { matrix 2 2 A A B B } { matrix 3 2 X X %% %% Z % }',
      NumMatrixRows: '2 1 3',
      NumMatrixColumns: '2 2 1',
      FirstActiveMenu: '2',
    };
    const { setup, codes } = await read(bci2000({ rows, parameters }));
    expect(setup.keyboard).toEqual({ rows: 3, columns: 1, symbols: ['X', '%', 'Z'] });
    expect(codes).toEqual(['assumption']);
  });

  it('leaves out a keyboard that does not fill its grid', async () => {
    const { setup, codes } = await read(bci2000({ rows, parameters: { ...speller, NumMatrixRows: '1 6' } }));
    expect(setup.keyboard).toBeUndefined();
    expect(codes).toEqual(['skipped-content']);
  });

  it('reads the whole samples of a file that was cut short', async () => {
    const recording = await read(bci2000({ rows }).subarray(0, -2));
    expect([recording.sampleCount, recording.rows.length, recording.codes]).toEqual([
      5,
      5,
      ['truncated-file'],
    ]);
  });

  it('refuses headers that lack something, lie or pass a limit', async () => {
    const withParameters = (parameters) => read(bci2000({ rows, parameters }));
    await expectFault(withParameters({ SourceChGain: '1 1' }), 'damaged-file', /SourceChGain/);
    await expectFault(withParameters({ SamplingRate: '0' }), 'damaged-file', /sampling rate is 0/);
    await expectFault(withParameters({ SamplingRate: '1e9' }), 'limit-exceeded', /samples a second/);
    await expectFault(
      read('HeaderLen= 99999 SourceCh= 2 StatevectorLen= 1\r\n'),
      'damaged-file',
      /ends within/,
    );
    await expectFault(read('HeaderLen= 9999999999 SourceCh= 2\r\n'), 'limit-exceeded', /header/);
    await expectFault(read('HeaderLen= 30 SourceCh= 2000000000\r\n'), 'limit-exceeded', /channels/);
  });
});
