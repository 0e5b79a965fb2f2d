import { BsmError } from '@bsm/core';

/** A file, on disk or in memory. */
export interface Source {
  /** How messages call it. */
  readonly name: string;
  readonly size: number;
  open(): Promise<OpenSource>;
  /** A file that belongs with this one, by its name without a folder. */
  companion(name: string): Promise<Source | undefined>;
}

export interface OpenSource {
  /** The range must lie within the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

export type Bytes = Blob | Uint8Array | ArrayBuffer;

export function memorySource(
  name: string,
  content: Bytes,
  companions: Readonly<Record<string, Bytes>> = {},
): Source {
  const whole = content instanceof Blob || ArrayBuffer.isView(content) ? content : new Uint8Array(content);

  async function read(offset: number, length: number): Promise<Uint8Array> {
    if (!(whole instanceof Blob)) return whole.subarray(offset, offset + length);
    try {
      return new Uint8Array(await whole.slice(offset, offset + length).arrayBuffer());
    } catch (cause) {
      throw new BsmError('file-access', `${name} can no longer be read; choose the file again.`, { cause });
    }
  }

  return {
    name,
    size: whole instanceof Blob ? whole.size : whole.length,
    open: () => Promise.resolve({ read, close: () => Promise.resolve() }),
    companion: (other) =>
      Promise.resolve(
        Object.hasOwn(companions, other) ? memorySource(other, companions[other], companions) : undefined,
      ),
  };
}

/** Reads a range, or as much of it as the file has. */
export async function readRange(source: Source, offset: number, length: number): Promise<Uint8Array> {
  const file = await source.open();
  try {
    return await file.read(offset, Math.max(0, Math.min(length, source.size - offset)));
  } finally {
    await file.close();
  }
}

/** Small enough that the chunks made from a block are short-lived garbage. */
export const BLOCK_BYTES = 2 ** 17;

/** Where a file keeps a row of records of one size. */
export interface Records {
  readonly offset: number;
  readonly size: number;
  readonly count: number;
}

export interface RecordBlock {
  readonly view: DataView;
  /** The index of the block's first record. */
  readonly first: number;
  readonly count: number;
}

/** Reads whole records, a modest number at a time. Leaving the loop early closes the file. */
export async function* recordBlocks(source: Source, records: Records): AsyncGenerator<RecordBlock> {
  const perBlock = Math.max(1, Math.floor(BLOCK_BYTES / records.size));
  const file = await source.open();
  try {
    for (let first = 0; first < records.count; first += perBlock) {
      const count = Math.min(perBlock, records.count - first);
      const bytes = await file.read(records.offset + first * records.size, count * records.size);
      yield { view: viewOf(bytes), first, count };
    }
  } finally {
    await file.close();
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
