import type { Seconds, SignalInfo } from '@bsm/core';
import { concatBytes, viewOf } from '../io/source';
import type { ClockOffset } from './clock';
import { BOUNDARY, MAGIC, STAMP_BYTES, TAG } from './format';

export interface XdfStreamOptions {
  readonly name: string;
  /** The LSL content type, such as `EEG` or `Markers`. */
  readonly type: string;
  readonly sourceId?: string;
}

export interface XdfSignalOptions extends XdfStreamOptions {
  readonly info: SignalInfo;
  /** The timestamps are already smooth, and are to be read back exactly as they were written. */
  readonly dejittered?: boolean;
}

export interface XdfRawOptions {
  /** The stream's LSL description, which is stored as its header. */
  readonly xml: string;
  /** This and `channelCount` must be as the description states them. */
  readonly format: 'float32' | 'double64' | 'int8' | 'int16' | 'int32' | 'int64' | 'string';
  readonly channelCount: number;
}

export interface XdfSamples {
  /** [sample][channel], flat: text for the format `string`, big integers for `int64`, and otherwise numbers. */
  readonly values: Float64Array | BigInt64Array | readonly string[];
  readonly timestamps: Float64Array;
}

export interface StreamTotals {
  readonly first: Seconds;
  readonly last: Seconds;
  readonly count: number;
  readonly offsets: readonly ClockOffset[];
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A leaf of an XML document. XML cannot hold most control characters, even escaped. */
function leaf(name: string, value: string | number): string {
  const escaped = String(value)
    .replace(/[&<>\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');
  return `<${name}>${escaped}</${name}>`;
}

function branch(name: string, children: readonly string[]): string {
  return `<${name}>${children.join('')}</${name}>`;
}

function document(children: readonly string[]): Uint8Array {
  return utf8(`<?xml version="1.0"?>${branch('info', children)}`);
}

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

function float64(value: number): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setFloat64(0, value, true);
  return bytes;
}

function count(value: number): Uint8Array {
  return value < 256 ? Uint8Array.of(1, value) : Uint8Array.of(4, ...uint32(value));
}

function chunk(tag: number, ...content: Uint8Array[]): Uint8Array {
  const length = content.reduce((total, part) => total + part.length, 2);
  return concatBytes([count(length), Uint8Array.of(tag, 0), ...content]);
}

export function encodeFileStart(date: Date): Uint8Array {
  const header = document([leaf('version', '1.0'), leaf('datetime', date.toISOString())]);
  return concatBytes([utf8(MAGIC), chunk(TAG.fileHeader, header)]);
}

export function encodeBoundary(): Uint8Array {
  return chunk(TAG.boundary, Uint8Array.from(BOUNDARY));
}

function streamHeader(
  id: number,
  { name, type, sourceId = '' }: XdfStreamOptions,
  rest: string[],
): Uint8Array {
  const xml = document([leaf('name', name), leaf('type', type), leaf('source_id', sourceId), ...rest]);
  return chunk(TAG.streamHeader, uint32(id), xml);
}

export function encodeSignalHeader(id: number, options: XdfSignalOptions): Uint8Array {
  const { rate, channels, units, types } = options.info;
  const described = channels.map((label, index) =>
    branch('channel', [
      leaf('label', label),
      leaf('unit', units[index] === 'µV' ? 'microvolts' : (units[index] ?? '')),
      ...(types?.[index] ? [leaf('type', types[index])] : []),
    ]),
  );
  const synchronization = options.dejittered ? [branch('synchronization', [leaf('dejittered', 'true')])] : [];
  return streamHeader(id, options, [
    leaf('channel_count', channels.length),
    leaf('nominal_srate', rate),
    leaf('channel_format', 'double64'),
    branch('desc', [branch('channels', described), ...synchronization]),
  ]);
}

export function encodeMarkerHeader(id: number, options: XdfStreamOptions): Uint8Array {
  const shape = [leaf('channel_count', 1), leaf('nominal_srate', 0), leaf('channel_format', 'string')];
  return streamHeader(id, options, [...shape, branch('desc', [])]);
}

/** A sender's own description. LSL lets control characters through, and one would make other readers refuse the file. */
export function encodeRawHeader(id: number, xml: string): Uint8Array {
  const readable = xml
    .trimStart()
    .replace(/&#(x[\da-f]+|\d+);/gi, (entity, code: string) =>
      isXmlCharacter(Number(`0${code}`)) ? entity : '\ufffd',
    )
    .replace(/[\p{Cc}\ufffe\uffff]/gu, (character) =>
      isXmlCharacter(character.charCodeAt(0)) ? character : '\ufffd',
    );
  return chunk(TAG.streamHeader, uint32(id), utf8(readable));
}

function isXmlCharacter(code: number): boolean {
  return code < 0x20 ? [0x9, 0xa, 0xd].includes(code) : code !== 0xfffe && code !== 0xffff;
}

type NumberWriter = (view: DataView, offset: number, value: number | bigint) => void;

const NUMBER_FORMATS = {
  int8: [1, (view, at, value) => view.setInt8(at, Number(value))],
  int16: [2, (view, at, value) => view.setInt16(at, Number(value), true)],
  int32: [4, (view, at, value) => view.setInt32(at, Number(value), true)],
  int64: [8, (view, at, value) => view.setBigInt64(at, BigInt(value), true)],
  float32: [4, (view, at, value) => view.setFloat32(at, Number(value), true)],
  double64: [8, (view, at, value) => view.setFloat64(at, Number(value), true)],
} satisfies Record<string, [bytes: number, write: NumberWriter]>;

/** Every sample has its stamp. */
export function encodeNumbers(
  id: number,
  format: keyof typeof NUMBER_FORMATS,
  values: Float64Array | BigInt64Array,
  timestamps: Float64Array,
): Uint8Array {
  const [size, write] = NUMBER_FORMATS[format];
  const width = values.length / timestamps.length;
  const sampleBytes = 1 + STAMP_BYTES + size * width;
  const bytes = new Uint8Array(timestamps.length * sampleBytes);
  const view = viewOf(bytes);
  timestamps.forEach((time, sample) => {
    const start = sample * sampleBytes;
    view.setUint8(start, STAMP_BYTES);
    view.setFloat64(start + 1, time, true);
    for (let channel = 0; channel < width; channel++) {
      write(view, start + 1 + STAMP_BYTES + size * channel, values[sample * width + channel]);
    }
  });
  return chunk(TAG.samples, uint32(id), count(timestamps.length), bytes);
}

export function encodeTexts(id: number, values: readonly string[], timestamps: Float64Array): Uint8Array {
  const width = values.length / timestamps.length;
  const parts = [...timestamps].flatMap((time, sample) => {
    const texts = values.slice(sample * width, (sample + 1) * width).map(utf8);
    return [
      Uint8Array.of(STAMP_BYTES),
      float64(time),
      ...texts.flatMap((text) => [count(text.length), text]),
    ];
  });
  return chunk(TAG.samples, uint32(id), count(timestamps.length), concatBytes(parts));
}

export function encodeClockOffset(id: number, { time, offset }: ClockOffset): Uint8Array {
  return chunk(TAG.clockOffset, uint32(id), float64(time), float64(offset));
}

export function encodeFooter(id: number, totals: StreamTotals): Uint8Array {
  const offsets = totals.offsets.map(({ time, offset }) =>
    branch('offset', [leaf('time', time), leaf('value', offset)]),
  );
  const xml = document([
    leaf('first_timestamp', totals.first),
    leaf('last_timestamp', totals.last),
    leaf('sample_count', totals.count),
    branch('clock_offsets', offsets),
  ]);
  return chunk(TAG.streamFooter, uint32(id), xml);
}
