/** 32 KiB, which is also the most that a short array keeps alive. */
const SLAB_VALUES = 4096;

/** Hands out short arrays of zeros as views of a longer one, since to allocate each would take as long as to filter it. */
export class Slab {
  private buffer = new ArrayBuffer(0);
  private usedBytes = 0;

  take(length: number): Float64Array {
    if (length > SLAB_VALUES / 4) return new Float64Array(length);
    const bytes = length * Float64Array.BYTES_PER_ELEMENT;
    if (this.usedBytes + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(SLAB_VALUES * Float64Array.BYTES_PER_ELEMENT);
      this.usedBytes = 0;
    }
    const view = new Float64Array(this.buffer, this.usedBytes, length);
    this.usedBytes += bytes;
    return view;
  }
}
