import { describe, expect, it } from 'vitest';
import { range } from './support/build';
import { expectFault, pairs, read } from './support/read';

const values = range(40, (sample) => [sample + 0.25, -1000.5 - sample]);
const table = (header, row) => [header, ...range(40, row)].join('\n') + '\n';
const clean = table('time,Cz,Pz,Marker', (sample) => [
  (sample / 250).toFixed(3),
  ...values[sample],
  sample === 5 ? 7 : 0,
]);
const european = clean.replaceAll(',', ';').replaceAll('.', ',');

describe('CSV', () => {
  it.each([
    ['clean', clean],
    ['with a byte-order mark', `\ufeff${clean}`],
    ['in UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(clean, 'utf16le').swap16()],
    ['with Windows line ends', clean.replaceAll('\n', '\r\n')],
    ['with old Mac line ends', clean.replaceAll('\n', '\r')],
    ['with tabs', clean.replaceAll(',', '\t')],
    ['aligned by spaces', clean.replaceAll(',', '   ')],
    ['with semicolons and decimal commas', `sep=;\n${european}`],
    ['with quoted decimal commas', european.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
    ['under a title', `Pilot study,,,\nSubject,12,,\n\n${clean}`],
    ['with blank rows and comments', clean.replace('\n0.012', '\n\n,,,\n# resumed\n0.012')],
    ['with spaces and a comma at the ends of lines', clean.replaceAll(',', ', ').replaceAll('\n', ',\n')],
    ['in other letter case', clean.replace('time', 'TIME').replace('Marker', 'marker')],
    ['with units in the header', clean.replace('time,Cz,Pz', 'Time (s),Cz [uV],Pz_uV')],
    ['with a row of units', clean.replace('\n', '\ns,uV,uV,\n')],
    ['with blanks for no marker', clean.replaceAll(',0\n', ',\n')],
    ['in a Markdown fence', `\`\`\`csv\n${clean}\`\`\`\n`],
    ['from NumPy', `# ${clean}`],
    [
      'from pandas',
      clean
        .trim()
        .split('\n')
        .map((line, row) => `${row === 0 ? '' : row - 1},${line}`)
        .join('\n'),
    ],
  ])('reads a table %s', async (_, content) => {
    const recording = await read(content);
    expect(recording).toMatchObject({
      info: { rate: 250, channels: ['Cz', 'Pz'] },
      rows: values,
      notices: [],
    });
    expect(recording.tracks.map(pairs)).toEqual([
      [
        [0.02, 7],
        [0.024, 0],
      ],
    ]);
  });

  it('reads rows, line ends and letters that straddle the blocks of a long file', async () => {
    const rows = range(20_000, (sample) => `${sample},${sample % 2 ? 'é' : 'ü'}\r\n`);
    const recording = await read(`Cz,event\r\n${rows.join('')}`, { rate: 100 });
    expect(recording.rows.flat()).toEqual(range(20_000));
    expect(recording.tracks[0].markers.map(({ value }) => value).join('')).toBe('üé'.repeat(10_000));
  });

  it.each([
    ['timestamps', (sample) => (1486223115.483 + sample / 250).toFixed(3)],
    ['Timestamp', (sample) => 1557936889064 + 4 * sample],
    ['time (ms)', (sample) => 4 * sample],
    ['Recorded', (sample) => new Date(Date.UTC(2024, 1, 1, 23, 59, 59, 950 + 4 * sample)).toISOString()],
  ])('takes the rate from the column %s', async (name, time) => {
    const { info, breaks } = await read(
      table(`${name},Cz,Pz`, (sample) => [time(sample), ...values[sample]]),
    );
    expect([info.rate, info.channels, breaks]).toEqual([250, ['Cz', 'Pz'], []]);
  });

  it('never guesses a rate', async () => {
    const untimed = table('Cz,Pz', (sample) => values[sample]);
    await expectFault(read(untimed), 'ambiguous', /give the rate/);
    expect((await read(untimed, { rate: 128 })).times[32]).toBe(0.25);
    const unitless = table('time,Cz', (sample) => [4 * sample, 1.5]);
    await expectFault(read(unitless), 'ambiguous', /name its unit/);
    expect(await read(unitless, { rate: 250 })).toMatchObject({ notices: [], breaks: [] });
  });

  it('sets aside times that a spreadsheet rounded away, if given the rate', async () => {
    const rounded = table('timestamps,Cz', () => ['1.49E+09', 1.5]);
    await expectFault(read(rounded), 'ambiguous', /give the rate/);
    expect(await read(rounded, { rate: 256 })).toMatchObject({ codes: ['assumption'], breaks: [] });
  });

  it('keeps a gap in the times', async () => {
    const { breaks, info } = await read(
      table('t,Cz', (sample) => [sample / 100 + (sample >= 22 ? 3 : 0), 1.5]),
    );
    expect([breaks, info.rate]).toEqual([[22], 100]);
  });

  it('reads what the OpenBCI GUI writes', async () => {
    const comments = '%OpenBCI Raw EXG Data\n%Number of channels = 2\n%Sample Rate = 250 Hz\n';
    const header =
      'Sample Index, EXG Channel 0, EXG Channel 1, Accel Channel 0, Timestamp, Marker Channel, Timestamp (Formatted)';
    const row = (sample) =>
      [
        sample,
        ...values[sample],
        0.5,
        1.7e9 + sample / 250,
        sample === 9 ? '2.0' : '0.0',
        '2023-11-14 22:13:20.000',
      ].join(', ');
    const { info, tracks, times, notices } = await read(comments + table(header, row));
    expect(info).toEqual({
      rate: 250,
      channels: ['EXG Channel 0', 'EXG Channel 1', 'Accel Channel 0'],
      units: ['µV', 'µV', ''],
    });
    expect([tracks[0].markers[0], notices]).toEqual([
      { time: times[9], value: 2, channel: 'Marker Channel' },
      [],
    ]);
  });

  it('finds lost packets by the index of an older OpenBCI file', async () => {
    const rows = range(600)
      .filter((sample) => sample < 300 || sample >= 305)
      .map((sample) => [sample % 256, 1.5, 2, 3, 4, 0, 0, 1]);
    const { info, breaks, times } = await read(
      `%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz\n${rows.join('\n')}`,
    );
    expect(info.channels).toEqual(['Ch1', 'Ch2', 'Ch3', 'Ch4', 'Aux1', 'Aux2', 'Aux3']);
    expect(breaks).toEqual([300]);
    expect(times[300]).toBeCloseTo(305 / 200, 9);
  });

  it('reads text markers, also on rows of their own, and BCI2000 states', async () => {
    const text =
      'time,Cz,Event,stimulus_code\n0,1.5,,0\n0.01,2,"left, then\n""up""",3\n0.015,,#2,3\n0.02,3,,0\n0.03,4,,0\n';
    const { rows, tracks } = await read(text);
    expect(rows.flat()).toEqual([1.5, 2, 3, 4]);
    expect(tracks.map(pairs)).toEqual([
      [
        [0.01, 3],
        [0.02, 0],
      ],
      [
        [0.01, 'left, then\n"up"'],
        [0.02, '#2'],
      ],
    ]);
    expect(tracks[0].markers[0].channel).toBe('StimulusCode');
  });

  it.each([
    ['a missing value', clean.replace('3.25', 'NaN'), 'non-finite'],
    ['a last line that is cut off', `${clean}0.160,1`, 'truncated-file'],
    ['a column of text', table('time,Cz,Name', (sample) => [sample / 100, 1.5, 'Anna']), 'channel-left-out'],
    ['a legacy code page', Buffer.from(clean.replace('Cz', 'Cz (µV)'), 'latin1'), 'assumption'],
    ['numbers that may be thousands', table('time (ms);Cz', (sample) => `${sample};1.234`), 'assumption'],
  ])('warns of %s', async (_, content, code) => {
    expect(await read(content)).toMatchObject({ sampleCount: 40, codes: [code] });
  });

  it('says where values are missing', async () => {
    const { notices } = await read(clean.replace('3.25', 'NaN').replace('5.25', ''));
    expect(notices[0].message).toMatch(/2 of its cells, first on line 5/);
  });

  it.each([
    [clean.replace(',3.25', ',3.25uV'), 'invalid-data', /Line 5 .*"3.25uV" in column "Cz"/],
    [clean.replace('\n0.000', '\n#DIV/0!'), 'invalid-data', /Line 2 .*#DIV/],
    [clean.replace(',3.25', ',3,25'), 'invalid-data', /Line 5 .*5 cells/],
    [clean.replace('-1003.5,0', '').replace('3.25,\n', '3.25\n'), 'invalid-data', /Line 5 .*2 cells/],
    [clean.replaceAll('.', ','), 'invalid-data', /names 4 columns.*commas/],
    [european.replace('-1003,5', '-1.003'), 'ambiguous', /Line 5 .*one decimal mark/],
    [`${clean}Total,1,2,3`, 'invalid-data', /Line 42 .*"Total"/],
    [`${clean}${'9'.repeat(2 ** 21)}`, 'limit-exceeded', /one marker or line/],
    [range(3, () => range(5000).join()).join('\n'), 'limit-exceeded', /channels/],
    ['time,Cz\n', 'unsupported-format', /no rows of numbers/],
  ])('names the fault in case %#', (content, code, message) =>
    expectFault(read(content, { name: 'a.csv' }), code, message),
  );
});
