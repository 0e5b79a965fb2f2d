import type { Seconds } from '@bsm/core';
import { damaged } from '../faults';
import { ReadAhead } from '../io/read-ahead';
import { BLOCK_BYTES, type Source, viewOf } from '../io/source';
import { checkLimit } from '../limits';
import { BOUNDARY, MAGIC, readCount, STAMP_BYTES, TAG } from './format';
import { parseStreamHeader, type StreamHeader } from './stream-header';

export interface SampleChunk {
  readonly kind: 'samples';
  readonly stream: StreamHeader;
  readonly count: number;
  /** Where the samples lie. In a file that was cut short, `end` is past its end. */
  readonly start: number;
  readonly end: number;
  readonly file: ReadAhead;
}

export type Chunk =
  | SampleChunk
  | { readonly kind: 'header'; readonly stream: StreamHeader }
  | {
      readonly kind: 'clock';
      readonly stream: StreamHeader;
      readonly time: Seconds;
      readonly offset: Seconds;
    }
  | { readonly kind: 'unreadable'; readonly bytes: number }
  | { readonly kind: 'cut-short' };

/** A length, tag, stream id and the largest fixed content, a clock offset. */
const HEAD_BYTES = 9 + 2 + 4 + 16;

/** The position just after the next boundary chunk, if there is one. */
async function nextBoundary(file: ReadAhead, from: number): Promise<number | undefined> {
  for (let start = from; start < file.size; start += BLOCK_BYTES / 2) {
    const bytes = await file.read(start, BLOCK_BYTES / 2 + BOUNDARY.length);
    for (let at = bytes.indexOf(BOUNDARY[0]); at >= 0; at = bytes.indexOf(BOUNDARY[0], at + 1)) {
      if (BOUNDARY.every((byte, index) => bytes[at + index] === byte)) return start + at + BOUNDARY.length;
    }
  }
  return undefined;
}

function checkSampleChunk(fileName: string, { stream, count, start, end }: SampleChunk): void {
  const { numbers, width } = stream;
  // A string takes at least the two bytes of its length.
  const least = count * (1 + width * (numbers?.size ?? 2));
  if (end - start < least || (numbers && end - start > least + count * STAMP_BYTES)) {
    throw damaged(fileName, `it claims ${count} samples in ${end - start} bytes`);
  }
  if (!numbers) checkLimit(fileName, 'block', end - start);
}

class ChunkReader {
  private readonly streams = new Map<number, StreamHeader>();

  constructor(
    private readonly fileName: string,
    private readonly file: ReadAhead,
  ) {}

  /** Gives nothing where no chunk starts, and no `chunk` for one that is of no use to us. */
  async read(position: number): Promise<{ end: number; chunk?: Chunk } | undefined> {
    const { file, fileName } = this;
    const head = viewOf(await file.read(position, HEAD_BYTES));
    const length = readCount(head, 0);
    if (!length || length.value < 2 || length.end + 2 > head.byteLength) return undefined;
    const tag = head.getUint16(length.end, true);
    const end = position + length.end + length.value;
    if (![TAG.streamHeader, TAG.samples, TAG.clockOffset].includes(tag)) {
      // Later versions of the format may add tags, but hardly hundreds.
      return end <= file.size && tag > 0 && tag < 256 ? { end } : undefined;
    }

    const content = length.end + 6;
    if (length.value < 6 || content > head.byteLength) return undefined;
    const id = head.getUint32(length.end + 2, true);
    if (tag === TAG.streamHeader) {
      checkLimit(fileName, 'header', length.value);
      if (end > file.size) return undefined;
      return { end, chunk: this.header(id, await file.read(position + content, length.value - 6)) };
    }

    const stream = this.streams.get(id);
    if (!stream) return undefined;
    if (tag === TAG.clockOffset) {
      if (length.value !== 22 || end > file.size) return undefined;
      const [time, offset] = [head.getFloat64(content, true), head.getFloat64(content + 8, true)];
      return { end, chunk: { kind: 'clock', stream, time, offset } };
    }
    const count = readCount(head, content);
    if (!count) return undefined;
    const chunk: SampleChunk = {
      kind: 'samples',
      stream,
      count: count.value,
      start: position + count.end,
      end,
      file,
    };
    checkSampleChunk(fileName, chunk);
    return { end, chunk };
  }

  private header(id: number, xml: Uint8Array): Chunk {
    if (this.streams.has(id)) throw damaged(this.fileName, `it describes stream ${id} twice`);
    checkLimit(this.fileName, 'streams', this.streams.size + 1);
    const stream = parseStreamHeader(this.fileName, id, xml);
    this.streams.set(id, stream);
    return { kind: 'header', stream };
  }
}

/** Walks through a file, going on from the next boundary after damage. Leaving the loop early closes the file. */
export async function* chunksOf(source: Source): AsyncGenerator<Chunk> {
  const opened = await source.open();
  try {
    const file = new ReadAhead(opened, source.size);
    const reader = new ChunkReader(source.name, file);
    let position = MAGIC.length;
    while (position < file.size) {
      const next = await reader.read(position);
      const boundary = next && next.end <= file.size ? undefined : await nextBoundary(file, position);
      if (boundary !== undefined) yield { kind: 'unreadable', bytes: boundary - position };
      else if (next?.chunk) yield next.chunk;
      position = boundary ?? next?.end ?? Infinity;
    }
    if (position > file.size) yield { kind: 'cut-short' };
  } finally {
    await opened.close();
  }
}
