import { BsmError } from '@bsm/core';
import type { Samples, StreamDeclaration } from '../description';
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
  if (format === 'string' || !ArrayBuffer.isView(values)) {
    return encodeStrings(values as readonly string[], timestamps, littleEndian);
  }
  // The values are written at the end, and each sample's then moved forward to follow its timestamp.
  const rowBytes = channelCount * VALUE_BYTES[format];
  const valuesStart = 8 * Math.ceil((timestamps.length * STAMPED_HEAD_BYTES) / 8);
  const bytes = Buffer.allocUnsafe(valuesStart + timestamps.length * rowBytes);
  writeNumbers(bytes.subarray(valuesStart), format, littleEndian, values);
  const view = viewOf(bytes);
  let offset = 0;
  for (let sample = 0; sample < timestamps.length; sample++) {
    const row = valuesStart + sample * rowBytes;
    bytes[offset] = STAMPED_TAG;
    view.setFloat64(offset + 1, timestamps[sample], littleEndian);
    bytes.copyWithin(offset + STAMPED_HEAD_BYTES, row, row + rowBytes);
    offset += STAMPED_HEAD_BYTES + rowBytes;
  }
  return bytes.subarray(0, offset);
}

function encodeStrings(texts: readonly string[], timestamps: Float64Array, littleEndian: boolean): Buffer {
  const channelCount = texts.length / timestamps.length;
  const lengths = texts.map((text) => Buffer.byteLength(text));
  const textBytes = lengths.reduce((total, length) => total + 1 + lengthWidth(length) + length, 0);
  const bytes = Buffer.allocUnsafe(timestamps.length * STAMPED_HEAD_BYTES + textBytes);
  let offset = 0;
  texts.forEach((text, index) => {
    if (index % channelCount === 0) {
      bytes[offset] = STAMPED_TAG;
      offset = bytes[littleEndian ? 'writeDoubleLE' : 'writeDoubleBE'](
        timestamps[index / channelCount],
        offset + 1,
      );
    }
    const width = (bytes[offset] = lengthWidth(lengths[index]));
    offset = bytes[littleEndian ? 'writeUIntLE' : 'writeUIntBE'](lengths[index], offset + 1, width);
    offset += bytes.write(text, offset);
  });
  return bytes;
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
  /** Holds the unread bytes at its start. */
  private store = Buffer.alloc(0);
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
    const bytes = this.append(received);
    if (bytes.length < this.neededBytes) return this.readSamples(bytes, []);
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
    const samples = this.readSamples(bytes, starts);
    bytes.copyWithin(0, start);
    this.unreadBytes -= start;
    return samples;
  }

  /** Returns all the unread bytes. */
  private append(received: Buffer): Buffer {
    const length = this.unreadBytes + received.length;
    if (length > this.store.length) {
      const larger = Buffer.alloc(2 * length);
      this.store.copy(larger, 0, 0, this.unreadBytes);
      this.store = larger;
    }
    this.store.set(received, this.unreadBytes);
    this.unreadBytes = length;
    return this.store.subarray(0, length);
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

  /** Spoils the bytes of the samples that it reads. */
  private readSamples(bytes: Buffer, starts: readonly number[]): Samples {
    const { format, channelCount, rate } = this.layout;
    const view = viewOf(bytes);
    const period = rate > 0 ? 1 / rate : 0;
    const rowBytes = channelCount * VALUE_BYTES[format];
    const timestamps = new Float64Array(starts.length);
    const texts: string[] = [];
    for (let sample = 0; sample < starts.length; sample++) {
      const start = starts[sample];
      const stamped = bytes[start] === STAMPED_TAG;
      const time = stamped ? view.getFloat64(start + 1, this.littleEndian) : this.latestTimestamp + period;
      timestamps[sample] = this.latestTimestamp = time;
      const offset = start + (stamped ? STAMPED_HEAD_BYTES : 1);
      if (format === 'string') texts.push(...this.readStrings(bytes, offset));
      else bytes.copyWithin(sample * rowBytes, offset, offset + rowBytes);
    }
    const rows = bytes.subarray(0, starts.length * rowBytes);
    return { values: format === 'string' ? texts : readNumbers(rows, format, this.littleEndian), timestamps };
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
