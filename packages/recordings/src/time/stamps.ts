import { checkLimit } from '../limits';

/** Collects one number a sample, in 8 bytes each. */
export class Stamps {
  private values = new Float64Array(1024);
  private length = 0;

  constructor(private readonly fileName: string) {}

  push(value: number): void {
    if (this.length === this.values.length) {
      checkLimit(this.fileName, 'timestamps', this.length + 1);
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  all(): Float64Array {
    return this.values.subarray(0, this.length);
  }
}

/** Of an even number of values, the lower middle one; of none, 0. */
export function median(values: readonly number[]): number {
  return (
    Float64Array.from(values)
      .sort()
      .at((values.length - 1) >> 1) ?? 0
  );
}

export function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]);
}
