import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording } from '@bsm/recordings/node';
import { describe, expect, it } from 'vitest';
import { brainVision, range } from './support/build';
import { expectFault, load, pairs, read, temporaryFolder } from './support/read';

const rows = range(20, (sample) => [2 * sample, 100 + sample]);
const readSet = (files, name = 'run.vhdr') => read(files[name], { name, companions: files });

describe('BrainVision', () => {
  it.each([
    {},
    { format: 'UINT_16' },
    { format: 'INT_32', little: false },
    { format: 'IEEE_FLOAT_32', vectorized: true },
  ])('reads %j', async (options) => {
    const many = range(17_000, (sample) => [sample, 20_000 - sample]);
    const recording = await readSet(brainVision({ rows: many, ...options }));
    expect(recording.info).toEqual({ rate: 250, channels: ['Cz', 'A,B'], units: ['µV', 'mV'] });
    expect(recording.rows.join(';')).toBe(many.map(([first, second]) => [first / 2, second]).join(';'));
  });

  it('keeps responses apart from stimuli, and gives codes as numbers', async () => {
    const markers = [
      'Stimulus,S 12,6,1,0',
      'Response,R  1,7,1,0',
      'Stimulus,left\\1 up,2,1,0',
      'Stimulus,S  1,,1,0',
    ];
    const { tracks, codes } = await readSet(brainVision({ rows, markers }));
    expect(tracks.map((track) => [track.name, pairs(track)])).toEqual([
      [
        'Stimulus',
        [
          [0.004, 'left, up'],
          [0.02, 12],
        ],
      ],
      ['Response', [[0.024, 1]]],
    ]);
    expect(codes).toEqual(['skipped-content']);
  });

  it('breaks the signal at a new segment, for as long as its date tells', async () => {
    const markers = [
      'New Segment,,1,1,0,20240201235950000000',
      'New Segment,,6,1,0,20240202000010500000',
      'Stimulus,S  1,7,1,0',
      'New Segment,,11,1,0',
    ];
    const { breaks, times, tracks } = await readSet(brainVision({ rows, markers }));
    expect(breaks).toEqual([5, 10]);
    expect(times[5]).toBeCloseTo(20.5, 5);
    expect(tracks[1].markers[0].time).toBe(times[6]);
  });

  it('opens from any of its three files, and with a header in the Western code page', async () => {
    const files = brainVision({ rows });
    files['run.vhdr'] = Buffer.from(files['run.vhdr'].toString(), 'latin1');
    for (const name of Object.keys(files)) expect((await readSet(files, name)).info.units[0]).toBe('µV');
  });

  it('finds renamed files on disk, and never leaves the folder', async () => {
    const [folder, other] = [temporaryFolder(), temporaryFolder()];
    const files = brainVision({ rows, common: `DataFile=${join(other, 'run.eeg')}` });
    const open = (options) => openRecording(join(folder, 'Anna.vhdr'), options);
    writeFileSync(join(folder, 'Anna.vhdr'), files['run.vhdr']);
    writeFileSync(join(other, 'run.eeg'), files['run.eeg']);
    await expectFault(load(open), 'file-access', /put that file beside it/);
    writeFileSync(join(folder, 'anna.EEG'), files['run.eeg']);
    const { sampleCount, codes } = await load(open);
    expect([sampleCount, codes]).toEqual([20, ['assumption', 'skipped-content']]);
  });

  it('reads a cut-off file unless its channels can no longer be found', async () => {
    const cut = (files) => readSet({ ...files, 'run.eeg': files['run.eeg'].subarray(0, -4) });
    const { sampleCount, codes } = await cut(brainVision({ rows, common: 'DataPoints=20' }));
    expect([sampleCount, codes]).toEqual([19, ['truncated-file']]);
    await expectFault(
      cut(brainVision({ rows, common: 'DataPoints=20', vectorized: true })),
      'damaged-file',
      /20 samples/,
    );
  });

  it.each([
    ['DataFormat=ASCII', 'unsupported-format', /binary/],
    ['DataType=FREQUENCYDOMAIN', 'unsupported-format', /time domain/],
    ['NumberOfChannels=3', 'damaged-file', /channel 3/],
    ['NumberOfChannels=1e9', 'limit-exceeded', /channels/],
  ])('refuses %s', (common, code, message) =>
    expectFault(readSet(brainVision({ rows, common })), code, message),
  );
});
