import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createXdfWriter, openRecording } from '@bsm/recordings/node';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from './support/read';

const description = (format, name = 'Amp') =>
  `<?xml version="1.0"?><info><name>${name}</name><type>EEG</type><channel_count>2</channel_count>` +
  `<channel_format>${format}</channel_format><nominal_srate>100</nominal_srate></info>`;

function start(format, name) {
  const path = join(temporaryFolder(), 'raw.xdf');
  const writer = createXdfWriter(path);
  return { path, writer, stream: writer.addRaw({ xml: description(format, name), format, channelCount: 2 }) };
}

describe('a raw stream in XDF', () => {
  it.each([
    ['int8', Float64Array.of(1, -2), '01fe'],
    ['int16', Float64Array.of(1, -2), '0100feff'],
    ['int32', Float64Array.of(1, -2), '01000000feffffff'],
    ['int64', BigInt64Array.of(2n ** 53n + 1n, -2n), '0100000000002000feffffffffffffff'],
    ['float32', Float64Array.of(1, -2), '0000803f000000c0'],
    ['double64', Float64Array.of(1, -2), '000000000000f03f00000000000000c0'],
    ['string', ['', 'µ'], '01000102c2b5'],
  ])('has the bytes that the format lays down for %s', async (format, values, hex) => {
    const { path, writer, stream } = start(format);
    stream.write({ values, timestamps: Float64Array.of(2) });
    // The tag, the stream's number, the count of samples, and a stamp of 8 bytes.
    const head = ['0300', '01000000', '0101', '08', '0000000000000040'].join('');
    const length = ((head + hex).length / 2).toString(16).padStart(2, '0');
    expect(readFileSync(path, 'hex')).toMatch(new RegExp(`01${length}${head}${hex}$`));
    await writer.close();
  });

  it('keeps its description, but for characters that no XML parser accepts', async () => {
    const { path, writer, stream } = start('int16', 'A&#1;&#x1b;\x02&#181;\t&amp;');
    stream.write({ values: Float64Array.of(1, 2, 3, 4), timestamps: Float64Array.of(5, 5.01) });
    await writer.close();
    expect(readFileSync(path, 'utf8')).toContain(description('int16', 'A\ufffd\ufffd\ufffd&#181;\t&amp;'));
    expect(await openRecording(path)).toMatchObject({ sampleCount: 2, info: { rate: 100 } });
  });

  it('refuses samples or a shape that its description does not state', async () => {
    const { writer, stream } = start('int16');
    const timestamps = Float64Array.of(1);
    expect(() => stream.write({ values: Float64Array.of(1), timestamps })).toThrow(/needs 2 values/);
    expect(() => stream.write({ values: ['a', 'b'], timestamps })).toThrow(/of the format int16/);
    expect(() => writer.addRaw({ xml: description('int16'), format: 'int32', channelCount: 2 })).toThrow(
      /does not state/,
    );
    await writer.close();
  });
});
