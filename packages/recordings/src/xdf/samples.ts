import type { Seconds } from '@bsm/core';
import { BLOCK_BYTES, viewOf } from '../io/source';
import { decodeField } from '../io/text';
import { checkLimit } from '../limits';
import type { SampleChunk } from './chunks';
import { readCount, STAMP_BYTES } from './format';
import type { StreamHeader } from './stream-header';

/** Some samples of one chunk. */
export interface Batch {
  readonly view: DataView;
  /** On the sender's clock. */
  readonly stamps: readonly Seconds[];
  /** Where each sample's values start in `view`. */
  readonly offsets: readonly number[];
}

/** Beyond the year 5000 even in Unix time. */
const LATEST_TIME = 1e11;

export function isTime(value: number): boolean {
  return Math.abs(value) < LATEST_TIME;
}

/** Finds the samples in the chunks of one stream. */
export class SampleFinder {
  /** Samples in malformed chunks, which were left out. */
  lost = 0;
  private latest: Seconds = 0;

  constructor(
    private readonly fileName: string,
    private readonly stream: StreamHeader,
  ) {}

  /** A file may keep a whole recording in one chunk, so numbers are read a block at a time. */
  async *batches({ file, start, end, count }: SampleChunk): AsyncGenerator<Batch> {
    const blockBytes = this.stream.numbers ? BLOCK_BYTES : Infinity;
    let [position, remaining] = [start, count];
    while (remaining > 0) {
      const view = viewOf(await file.read(position, Math.min(blockBytes, end - position)));
      const { length, ...batch } = this.scan(view, remaining);
      const found = batch.stamps.length;
      position += length;
      if (found === 0 || (found === remaining && position !== end)) {
        if (end <= file.size) this.lost += remaining;
        return;
      }
      remaining -= found;
      yield batch;
    }
  }

  /** The whole samples at the start of `view`, and their length in bytes. */
  private scan(view: DataView, most: number): Batch & { length: number } {
    const period = this.stream.rate > 0 ? 1 / this.stream.rate : 0;
    const stamps: Seconds[] = [];
    const offsets: number[] = [];
    let length = 0;
    while (stamps.length < most && length < view.byteLength) {
      const stampBytes = view.getUint8(length);
      const values = length + 1 + stampBytes;
      if (stampBytes !== 0 && stampBytes !== STAMP_BYTES) break;
      const end = this.endOfValues(view, values);
      if (end > view.byteLength) break;
      // A sample with no stamp follows the one before it at the nominal rate.
      const stamp = stampBytes === 0 ? NaN : view.getFloat64(length + 1, true);
      this.latest = isTime(stamp) ? stamp : this.latest + period;
      stamps.push(this.latest);
      offsets.push(values);
      length = end;
    }
    return { view, stamps, offsets, length };
  }

  private endOfValues(view: DataView, start: number): number {
    const { numbers, width } = this.stream;
    if (numbers) return start + width * numbers.size;
    let end = start;
    for (let channel = 0; channel < width; channel++) {
      const length = readCount(view, end);
      if (!length) return Infinity;
      checkLimit(this.fileName, 'string', length.value);
      end = length.end + length.value;
    }
    return end;
  }
}

/** The values of a sample that a `SampleFinder` found. */
export function valuesAt(
  { numbers, width }: StreamHeader,
  view: DataView,
  start: number,
): (string | number)[] {
  let offset = start;
  return Array.from({ length: width }, (_, channel) => {
    if (numbers) return numbers.read(view, start + channel * numbers.size, true);
    const { value: length, end } = readCount(view, offset) ?? { value: 0, end: offset };
    offset = end + length;
    return decodeField(new Uint8Array(view.buffer, view.byteOffset + end, length));
  });
}
