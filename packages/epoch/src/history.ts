import { isBreak, type Seconds, type SignalChunk, type SignalInfo } from '@bsm/core';

/** The latest samples of a stream, in order of time. Rows from `first` up to `end` are valid. */
export class History {
  readonly width: number;
  /** [row][channel], flat. */
  samples = new Float64Array(0);
  times = new Float64Array(0);
  /** 1 for a row that follows a break. */
  breaks = new Uint8Array(0);
  /** 1 for a row that holds a value which is not finite. */
  holes = new Uint8Array(0);
  first = 0;
  end = 0;
  /** Whether the stream's first samples are no longer held. */
  hasForgotten = false;
  private interrupted = false;

  constructor(readonly info: SignalInfo) {
    this.width = info.channels.length;
  }

  /** NaN while empty. */
  get oldestTime(): Seconds {
    return this.end > this.first ? this.times[this.first] : NaN;
  }

  /** NaN while empty. */
  get newestTime(): Seconds {
    return this.end > this.first ? this.times[this.end - 1] : NaN;
  }

  /** The samples from `from` up to `to` must be later than all that are held. */
  append({ samples, timestamps }: SignalChunk, from: number, to: number): void {
    const { width } = this;
    this.makeRoom(to - from);
    for (let sample = from; sample < to; sample++) {
      const row = this.end;
      this.breaks[row] = Number(
        this.interrupted || isBreak(this.newestTime, timestamps[sample], this.info.rate),
      );
      this.holes[row] = Number(!copyRow(samples, sample * width, this.samples, row * width, width));
      this.times[row] = timestamps[sample];
      this.interrupted = false;
      this.end++;
    }
  }

  /** Drops the samples from `time` on, which a clock that went backwards is about to cover again. */
  rewindTo(time: Seconds): void {
    while (this.newestTime >= time) this.end--;
    this.interrupted = true;
    if (this.end === this.first) this.hasForgotten = false;
  }

  forgetAllBut(rows: number): void {
    if (this.end - this.first <= rows) return;
    this.first = this.end - rows;
    this.hasForgotten = true;
  }

  /** Whether `row` and the next are both held and finite, with no break between them. */
  joinsNext(row: number): boolean {
    return (
      row >= this.first &&
      row + 1 < this.end &&
      (this.breaks[row + 1] | this.holes[row] | this.holes[row + 1]) === 0
    );
  }

  /** The last row at or before `time`, or the first row if there is none. */
  rowAt(time: Seconds): number {
    let low = this.first;
    let high = this.end - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.times[middle] <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private makeRoom(rows: number): void {
    if (this.end + rows <= this.times.length) return;
    const { first, end, width } = this;
    const capacity = Math.ceil(1.5 * (end - first + rows));
    if (capacity > this.times.length) {
      this.samples = copyInto(new Float64Array(capacity * width), this.samples);
      this.times = copyInto(new Float64Array(capacity), this.times);
      this.breaks = copyInto(new Uint8Array(capacity), this.breaks);
      this.holes = copyInto(new Uint8Array(capacity), this.holes);
    }
    this.samples.copyWithin(0, first * width, end * width);
    for (const column of [this.times, this.breaks, this.holes]) column.copyWithin(0, first, end);
    this.end -= first;
    this.first = 0;
  }
}

function copyInto<Values extends Float64Array | Uint8Array>(target: Values, source: Values): Values {
  target.set(source);
  return target;
}

/** Returns whether all the values were finite. */
function copyRow(
  source: Float64Array,
  from: number,
  target: Float64Array,
  to: number,
  width: number,
): boolean {
  let total = 0;
  for (let channel = 0; channel < width; channel++) total += target[to + channel] = source[from + channel];
  return Number.isFinite(total);
}
