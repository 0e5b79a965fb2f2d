import type { Marker, Seconds, SignalChunk, SignalInfo } from '@bsm/core';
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

/** Every sample has its stamp, and every value all 64 bits. */
export function encodeSamples(id: number, { info, samples, timestamps }: SignalChunk): Uint8Array {
  const width = info.channels.length;
  const sampleBytes = 1 + STAMP_BYTES + 8 * width;
  const bytes = new Uint8Array(timestamps.length * sampleBytes);
  const view = viewOf(bytes);
  timestamps.forEach((time, sample) => {
    const start = sample * sampleBytes;
    view.setUint8(start, STAMP_BYTES);
    view.setFloat64(start + 1, time, true);
    for (let channel = 0; channel < width; channel++) {
      view.setFloat64(start + 1 + STAMP_BYTES + 8 * channel, samples[sample * width + channel], true);
    }
  });
  return chunk(TAG.samples, uint32(id), count(timestamps.length), bytes);
}

export function encodeMarker(id: number, { time, value }: Marker): Uint8Array {
  const text = utf8(String(value));
  return chunk(
    TAG.samples,
    uint32(id),
    count(1),
    Uint8Array.of(STAMP_BYTES),
    float64(time),
    count(text.length),
    text,
  );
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
