import { BsmError } from '@bsm/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readClockReply } from '../src/builtin/clock-probes';
import { FeedReader, feedRequest } from '../src/builtin/feed-reader';
import { predicateMatcher } from '../src/builtin/predicate';
import { respondToRequest } from '../src/builtin/requests';
import { answerDatagram } from '../src/builtin/responder';
import { encodeSamples, SampleDecoder } from '../src/builtin/sample-codec';
import { testPattern } from '../src/builtin/test-pattern';
import { SAMPLE_FORMATS } from '../src/description';
import { formatAnnouncement, parseAnnouncement } from '../src/discovery/announcement';
import { parseConfigFile } from '../src/network/config-file';
import { networkSettings } from '../src/network/settings';
import { decodeText } from '../src/text';
import { loopbackConfig } from './loopback-config';

const STREAM = {
  ...{ name: 'Amp', type: 'EEG', format: 'float32', rate: 250, channelCount: 2, sourceId: '17' },
  ...{
    channels: ['Cz', 'Pz'],
    units: ['µV', 'µV'],
    channelTypes: ['EEG', 'EEG'],
    uid: 'abc',
    hostname: 'pc',
  },
};
const SERVING = { ...STREAM, sessionId: 'default', createdAt: 1, dataPort: 16572, servicePort: 16573 };
const XML = formatAnnouncement(STREAM, SERVING, 'full');
const SERVED = { ...STREAM, shortXml: XML, fullXml: XML, matches: predicateMatcher(XML) };

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 400 });
const pieceSizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

function pieces(bytes, sizes) {
  const parts = [];
  for (let start = 0; start < bytes.length; start += parts.at(-1).length) {
    parts.push(bytes.subarray(start, start + sizes[parts.length % sizes.length]));
  }
  return parts;
}

/** Valid input, with a few runs of bytes replaced. */
function damaged(valid) {
  const bytes = Buffer.from(valid);
  const telling = fc.constantFrom(
    '\r\n',
    '<',
    '&#0;',
    '-1',
    '1e999',
    '9999999999',
    "'",
    '{',
    '\xff\xff\xff\xff',
  );
  const insert = fc
    .oneof(fc.uint8Array({ maxLength: 4 }), telling)
    .map((part) => Buffer.from(part, 'latin1'));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length)), fc.nat(8), insert), {
    minLength: 1,
    maxLength: 3,
  });
  const apply = (whole, [at, removed, part]) =>
    Buffer.concat([whole.subarray(0, at), part, whole.subarray(at + removed)]);
  return edits.map((list) => list.reduce(apply, bytes));
}

/** Fails unless some inputs are read, some are refused, and every refusal is typed. */
function fuzz(inputs, read) {
  const outcomes = new Set();
  check(inputs, (input) => {
    try {
      read(input);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof BsmError)) throw error;
      outcomes.add('refused');
    }
  });
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
}

describe.each(
  SAMPLE_FORMATS.flatMap((format) => [true, false].map((littleEndian) => ({ format, littleEndian }))),
)('$format samples, little-endian: $littleEndian', ({ format, littleEndian }) => {
  const stream = { ...STREAM, format };
  const integers = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
  const value = {
    ...{
      float32: fc.float(),
      double64: fc.double(),
      int8: integers(8),
      int16: integers(16),
      int32: integers(32),
    },
    int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    string: fc.string({ unit: 'binary', maxLength: 120, size: 'max' }),
  }[format];
  const Values = { string: Array, int64: BigInt64Array }[format] ?? Float64Array;
  const head = `LSL/110 200 OK\r\nUID: abc\r\nbyte-order: ${littleEndian ? 1234 : 4321} ; note\r\nData-Protocol-Version: 110\r\n\r\n`;
  const feed = (samples) =>
    Buffer.concat([
      Buffer.from(head),
      ...[testPattern(stream), samples].map((each) => encodeSamples(stream, each, littleEndian)),
    ]);

  it('are read back, wherever the feed is split', () => {
    const rows = fc.array(fc.tuple(fc.double({ noNaN: true }), value, value), { maxLength: 5 });
    const property = fc.property(rows, pieceSizes, (list, sizes) => {
      const [timestamps, values] = [list.map(([time]) => time), list.flatMap((row) => row.slice(1))];
      const bytes = feed({ timestamps: Float64Array.from(timestamps), values: Values.from(values) });
      const reader = new FeedReader(stream);
      const [open, ...samples] = pieces(bytes, sizes).flatMap((piece) => reader.read(piece));
      expect(open).toEqual({ kind: 'open' });
      expect(samples.flatMap((each) => [...each.timestamps])).toEqual(timestamps);
      expect(samples.flatMap((each) => [...each.values])).toEqual(values);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('give only typed errors when damaged', () => {
    fuzz(fc.tuple(damaged(feed(testPattern(stream))), pieceSizes), ([bytes, sizes]) => {
      const reader = new FeedReader(stream);
      for (const piece of pieces(bytes, sizes)) reader.read(piece);
    });
  });
});

it('reads string lengths of every width, Latin-1, and deduced timestamps', () => {
  const layout = { ...STREAM, format: 'string', channelCount: 1, rate: 4 };
  const hex = [
    '02 4000000000000000 01 01 61',
    '01 02 0002 b556',
    '01 04 00000000',
    '01 08 0000000000000001 62',
  ];
  expect(
    new SampleDecoder(layout, false).decode(Buffer.from(hex.join('').replaceAll(' ', ''), 'hex')),
  ).toEqual({
    timestamps: Float64Array.of(2, 2.25, 2.5, 2.75),
    values: ['a', 'µV', '', 'b'],
  });
});

describe('descriptions', () => {
  it('keep any name and label as text', () => {
    const text = fc.string({
      unit: fc.oneof(
        fc.constantFrom(...'<>&"\'\r\n\t ', ']]>', '&amp;'),
        fc.string({ unit: 'grapheme', maxLength: 1 }),
      ),
    });
    check(text, (part) => {
      const stream = { ...STREAM, name: `x${part}`, sourceId: part, channels: [`a${part}b`, 'Pz'] };
      expect(parseAnnouncement(formatAnnouncement(stream, SERVING, 'full'), '').stream).toEqual(stream);
    });
  });

  it('number the channels that have no label', () => {
    const xml = XML.replace('<channel_count>2', '<channel_count>3').replace('Cz', ' ');
    expect(parseAnnouncement(xml, '').stream).toMatchObject({
      channels: ['Ch1', 'Pz', 'Ch3'],
      units: ['µV', 'µV', ''],
    });
  });

  it('expand no entities', () => {
    const xml = XML.replace('<info>', '<!DOCTYPE info [<!ENTITY big "expanded">]><info>').replace(
      'Amp',
      '&big;',
    );
    expect(parseAnnouncement(xml, '').stream.name).toBe('&big;');
  });

  it('can be nested deeply', () => {
    const xml = XML.replace('<desc>', `<desc>${'<a>'.repeat(20_000)}${'</a>'.repeat(20_000)}`);
    expect(parseAnnouncement(xml, '').stream).toEqual(STREAM);
  });

  it('give only typed errors when damaged', () =>
    fuzz(damaged(XML), (bytes) => parseAnnouncement(decodeText(bytes), '')));
});

describe('predicates', () => {
  it.each([
    ['', true],
    ["session_id='default' and type='EEG'", true],
    ["session_id='other'", false],
    ["channel_count='2' and name='Amp' and source_id='17' and channel_format='float32'", true],
    ["type='EMG' or (nominal_srate > 200 and not(channel_count >= 8))", true],
    ["starts-with(name, 'Am') and contains(hostname, 'c')", true],
    ["count(desc/channels/channel[type='EEG'])=2 and desc/channels/channel/label='Pz'", true],
    ["desc/channels/channel[1]/label='Pz'", false],
    ["name='Amp", false],
    ['process.exit(1)', false],
    [`${'count(//*['.repeat(12)}1${'])'.repeat(12)}`, false],
  ])('%s is %s', (predicate, expected) => expect(SERVED.matches(predicate)).toBe(expected));
});

it('a damaged request, query or clock reply is answered or ignored, and never throws', () => {
  const survives = (valid, read) => {
    expect(read(Buffer.from(valid))).toBeDefined();
    check(damaged(valid), (bytes) => void read(bytes));
  };
  survives(feedRequest(STREAM), (bytes) => respondToRequest(bytes, SERVED));
  survives("LSL:shortinfo\r\ntype='EEG'\r\n16574 99\r\n", (bytes) => answerDatagram(bytes, 1, SERVED));
  survives('LSL:timedata\r\n7 123.5\r\n', (bytes) => answerDatagram(bytes, 1, SERVED));
  check(damaged(' 7 10.5 20.25 20.5'), (bytes) => Number.isFinite(readClockReply(bytes, 7, 11)?.offset ?? 0));
});

it('a damaged configuration gives only typed errors', () => {
  const inputs = damaged(loopbackConfig(20_000, 'lab'));
  fuzz(inputs, (bytes) => networkSettings(parseConfigFile('lsl_api.cfg', bytes.toString())));
});
