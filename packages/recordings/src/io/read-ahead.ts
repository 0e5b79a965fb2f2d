import { BLOCK_BYTES, type OpenSource } from './source';

/** Serves many small reads, mostly in file order, from a few large ones. */
export class ReadAhead {
  private start = 0;
  private buffer: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly file: OpenSource,
    readonly size: number,
  ) {}

  /** The range, or as much of it as the file has. The bytes stay valid. */
  async read(offset: number, length: number): Promise<Uint8Array> {
    const end = Math.min(offset + length, this.size);
    if (end <= offset) return new Uint8Array(0);
    if (offset < this.start || end > this.start + this.buffer.length) {
      this.buffer = await this.file.read(offset, Math.min(Math.max(length, BLOCK_BYTES), this.size - offset));
      this.start = offset;
    }
    return this.buffer.subarray(offset - this.start, end - this.start);
  }
}
