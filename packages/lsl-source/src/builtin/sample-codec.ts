import { BsmError } from '@bsm/core';
import type { SampleFormat, Samples, SampleValues, StreamDeclaration } from '../description';
import { MAX_STRING_BYTES, stringsTooLong } from '../limits';
import { decodeText } from '../text';
import { readNumbers, VALUE_BYTES, writeNumbers } from './numbers';

/** A sample is a tag, a timestamp if the tag says so, and a value for each channel. */
const DEDUCED_TAG = 1;
const STAMPED_TAG = 2;
const STAMPED_HEAD_BYTES = 9;

export type SampleLayout = Pick<StreamDeclaration, 'name' | 'format' | 'channelCount' | 'rate'>;

export function encodeSamples(layout: SampleLayout, samples: Samples, littleEndian: boolean): Buffer {
  const { format, channelCount } = layout;
  const { values, timestamps } = samples;
  const bytes = Buffer.allocUnsafe(timestamps.length * STAMPED_HEAD_BYTES + valueBytes(format, values));
  const view = viewOf(bytes);
  let offset = 0;
  for (let sample = 0; sample < timestamps.length; sample++) {
    bytes[offset] = STAMPED_TAG;
    view.setFloat64(offset + 1, timestamps[sample], littleEndian);
    offset += STAMPED_HEAD_BYTES;
    const first = sample * channelCount;
    if (ArrayBuffer.isView(values)) {
      writeNumbers({ view, format, littleEndian }, offset, values, first, channelCount);
      offset += channelCount * VALUE_BYTES[format];
      continue;
    }
    for (const text of values.slice(first, first + channelCount)) {
      const length = Buffer.byteLength(text);
      const width = lengthWidth(length);
      bytes[offset] = width;
      if (littleEndian) bytes.writeUIntLE(length, offset + 1, width);
      else bytes.writeUIntBE(length, offset + 1, width);
      offset += 1 + width + bytes.write(text, offset + 1 + width);
    }
  }
  return bytes;
}

function valueBytes(format: SampleFormat, values: SampleValues): number {
  if (ArrayBuffer.isView(values)) return values.length * VALUE_BYTES[format];
  const lengths = values.map((text) => Buffer.byteLength(text));
  return lengths.reduce((total, length) => total + 1 + lengthWidth(length) + length, 0);
}

/** A string is the width of its length, its length, and its bytes. */
function lengthWidth(length: number): number {
  return length <= 0xff ? 1 : 4;
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Turns the bytes of a feed, split anywhere, into samples. */
export class SampleDecoder {
  private unread: Buffer[] = [];
  private unreadBytes = 0;
  /** No further sample can be complete with fewer bytes than this. */
  private neededBytes = 0;
  /** Deduced timestamps count from the latest one. */
  latestTimestamp = Number.NaN;

  constructor(
    private readonly layout: SampleLayout,
    private readonly littleEndian: boolean,
  ) {}

  /** The samples that `received` completes, up to `most` of them. The other bytes are kept for the next call. */
  decode(received: Buffer, most = Infinity): Samples {
    this.unread.push(received);
    this.unreadBytes += received.length;
    if (this.unreadBytes < this.neededBytes) return this.readSamples(Buffer.alloc(0), []);
    const bytes = this.unread.length === 1 ? received : Buffer.concat(this.unread);
    const starts: number[] = [];
    let start = 0;
    this.neededBytes = 0;
    while (start < bytes.length && starts.length < most) {
      const end = this.endOfSample(bytes, start);
      if (end > bytes.length) {
        this.neededBytes = end - start;
        break;
      }
      starts.push(start);
      start = end;
    }
    this.unread = start < bytes.length ? [Buffer.from(bytes.subarray(start))] : [];
    this.unreadBytes = bytes.length - start;
    return this.readSamples(bytes, starts);
  }

  /** For a sample that is cut short, a position beyond `bytes` that it reaches at least. */
  private endOfSample(bytes: Buffer, start: number): number {
    const { name, format, channelCount } = this.layout;
    const tag = bytes[start];
    if (tag !== STAMPED_TAG && tag !== DEDUCED_TAG) throw this.garbled('a sample has no valid tag');
    let end = start + (tag === STAMPED_TAG ? STAMPED_HEAD_BYTES : 1);
    if (format !== 'string') return end + channelCount * VALUE_BYTES[format];
    let textBytes = 0;
    for (let channel = 0; channel < channelCount; channel++) {
      if (end >= bytes.length) return end + 2 * (channelCount - channel);
      const width = bytes[end];
      if (![1, 2, 4, 8].includes(width)) throw this.garbled('a string has no valid length');
      if (end + 1 + width > bytes.length) return end + 1 + width;
      const length = this.stringLength(bytes, end);
      textBytes += length;
      if (textBytes > MAX_STRING_BYTES) throw stringsTooLong(name);
      end += 1 + width + length;
    }
    return end;
  }

  private stringLength(bytes: Buffer, start: number): number {
    const width = bytes[start];
    if (width < 8) return bytes[this.littleEndian ? 'readUIntLE' : 'readUIntBE'](start + 1, width);
    return Number(viewOf(bytes).getBigUint64(start + 1, this.littleEndian));
  }

  private readSamples(bytes: Buffer, starts: readonly number[]): Samples {
    const { format, channelCount, rate } = this.layout;
    const wire = { view: viewOf(bytes), format, littleEndian: this.littleEndian };
    const period = rate > 0 ? 1 / rate : 0;
    const timestamps = new Float64Array(starts.length);
    const values = emptyValues(format, starts.length * channelCount);
    for (let sample = 0; sample < starts.length; sample++) {
      const start = starts[sample];
      const stamped = bytes[start] === STAMPED_TAG;
      const time = stamped
        ? wire.view.getFloat64(start + 1, wire.littleEndian)
        : this.latestTimestamp + period;
      timestamps[sample] = this.latestTimestamp = time;
      const offset = start + (stamped ? STAMPED_HEAD_BYTES : 1);
      if (Array.isArray(values)) values.push(...this.readStrings(bytes, offset));
      else readNumbers(wire, offset, values, sample * channelCount, channelCount);
    }
    return { values, timestamps };
  }

  private readStrings(bytes: Buffer, offset: number): string[] {
    let end = offset;
    return Array.from({ length: this.layout.channelCount }, () => {
      const start = end + 1 + bytes[end];
      end = start + this.stringLength(bytes, end);
      return decodeText(bytes.subarray(start, end));
    });
  }

  private garbled(reason: string): BsmError {
    return new BsmError(
      'protocol-error',
      `The LSL stream "${this.layout.name}" is garbled, as ${reason}; restart the program that sends it.`,
    );
  }
}

function emptyValues(format: SampleFormat, length: number): Float64Array | BigInt64Array | string[] {
  if (format === 'string') return [];
  // Every element is about to be written, and clearing them first would cost as much again.
  const { buffer } = Buffer.allocUnsafeSlow(length * 8);
  return format === 'int64' ? new BigInt64Array(buffer) : new Float64Array(buffer);
}
