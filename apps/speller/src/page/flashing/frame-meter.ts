const INTERVALS_KEPT = 240;
const FEWEST_INTERVALS = 20;

/** Measures the display's frame period from the timestamps of animation frames, some of which are missed. */
export class FrameMeter {
  private readonly intervals: number[] = [];
  private previousMs = NaN;

  add(frameMs: number): void {
    if (frameMs > this.previousMs) this.intervals.push(frameMs - this.previousMs);
    if (this.intervals.length > INTERVALS_KEPT) this.intervals.shift();
    this.previousMs = frameMs;
  }

  /** Undefined until enough frames have been seen. */
  get periodMs(): number | undefined {
    if (this.intervals.length < FEWEST_INTERVALS) return undefined;
    // A missed frame only ever lengthens an interval, so a low quantile is a single frame.
    const rough = this.intervals.toSorted((a, b) => a - b)[Math.floor(this.intervals.length / 4)];
    // Browsers round their timestamps; averaging undoes that.
    const single = this.intervals.filter((interval) => Math.round(interval / rough) === 1);
    return single.reduce((sum, interval) => sum + interval) / single.length;
  }
}
