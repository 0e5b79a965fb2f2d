import { type Hertz, isBreak, type SignalChunk, type SignalInfo, stretchEnd } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Design, Section } from './design';
import { Slab } from './slab';
import { stageOperator } from './stage';

/** The operator that runs the design made for its stream's rate. */
export function cascadeOperator(design: (rate: Hertz) => Design): MonoTypeOperatorFunction<SignalChunk> {
  return stageOperator((info, emit) => {
    const cascade = new Cascade(design(info.rate), info);
    return {
      push: (chunk) =>
        emit({ info: chunk.info, samples: cascade.filter(chunk), timestamps: chunk.timestamps }),
    };
  });
}

/** Larger values are treated as infinite, since they could overflow the state. */
const LARGEST_SAMPLE = 1e150;

/** Samples filtered at a time, so that they stay in the processor's cache from one section to the next. */
const BLOCK = 64;

/** A section with its state. Each array has one value for each channel. */
interface RunningSection extends Section {
  /** Subtracted from the input. */
  readonly offsets: Float64Array;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

/**
 * Filters each channel's departure from its first sample. That equals starting at steady state, keeps a large
 * offset out of the arithmetic, and leaves a flat channel exactly flat.
 */
class Cascade {
  private readonly width: number;
  private readonly sections: RunningSection[];
  /** Each channel's first sample since it last started; NaN until there is one. */
  private readonly origins: Float64Array;
  /** Each channel's latest sample, which stands in for the next if that is not finite. */
  private readonly latest: Float64Array;
  private readonly slab = new Slab();
  private latestTime = NaN;

  constructor(
    private readonly design: Design,
    private readonly info: SignalInfo,
  ) {
    this.width = info.channels.length;
    const zeros = (): Float64Array => new Float64Array(this.width);
    this.origins = zeros();
    this.latest = zeros();
    this.sections = design.sections.map(({ b0, b1, b2, a1, a2 }, index) => {
      return {
        b0,
        b1,
        b2,
        a1,
        a2,
        offsets: index === 0 ? this.origins : zeros(),
        first: zeros(),
        second: zeros(),
      };
    });
  }

  filter({ samples, timestamps }: SignalChunk): Float64Array {
    const { rate } = this.info;
    const output = this.slab.take(samples.length);
    for (let start = 0; start < timestamps.length;) {
      if (isBreak(this.latestTime, timestamps[start], rate)) this.origins.fill(NaN);
      const end = stretchEnd(timestamps, start, Math.min(start + BLOCK, timestamps.length), rate);
      this.filterRows(samples, output, start * this.width, end * this.width);
      this.latestTime = timestamps[end - 1];
      start = end;
    }
    return output;
  }

  /** Here and below, `from`, `to` and `row` are where rows begin in the flat arrays. */
  private filterRows(input: Float64Array, output: Float64Array, from: number, to: number): void {
    const { width, latest } = this;
    for (let row = from; row < to;) {
      const end =
        countUsable(this.origins, 0, width) === width
          ? row + width * Math.floor(countUsable(input, row, to) / width)
          : row;
      if (end > row) {
        this.runSections(input, output, row, end);
        for (let channel = 0; channel < width; channel++) latest[channel] = input[end - width + channel];
      }
      if (end < to) this.filterUnusualRow(input, output, end);
      row = end + width;
    }
  }

  /** One missing value is replaced by the one before. After two, a channel starts afresh, as it does after a gap. */
  private filterUnusualRow(input: Float64Array, output: Float64Array, row: number): void {
    const { width, origins, latest } = this;
    for (let channel = 0; channel < width; channel++) {
      const value = isUsable(input[row + channel]) ? input[row + channel] : NaN;
      if (Number.isNaN(origins[channel]) || (Number.isNaN(value) && Number.isNaN(latest[channel])))
        this.restart(channel, value);
      output[row + channel] = Number.isNaN(value) ? latest[channel] : value;
      latest[channel] = value;
    }
    this.runSections(output, output, row, row + width);
    for (let channel = 0; channel < width; channel++)
      if (Number.isNaN(latest[channel])) output[row + channel] = NaN;
  }

  private restart(channel: number, origin: number): void {
    this.origins[channel] = origin;
    for (const { first, second } of this.sections) first[channel] = second[channel] = 0;
  }

  private runSections(input: Float64Array, output: Float64Array, from: number, to: number): void {
    const { width, origins } = this;
    this.sections.forEach((section, index) =>
      runSection(section, index === 0 ? input : output, output, from, to),
    );
    if (!this.design.passesConstant) return;
    for (let row = from; row < to; row += width) {
      for (let channel = 0; channel < width; channel++) output[row + channel] += origins[channel];
    }
  }
}

function isUsable(value: number): boolean {
  return Math.abs(value) < LARGEST_SAMPLE;
}

/** How many values from `from` on are usable before the first that is not. */
function countUsable(values: Float64Array, from: number, to: number): number {
  let at = from;
  while (at < to && isUsable(values[at])) at++;
  return at - from;
}

/**
 * Transposed direct form II. Each sample waits on the one before it, so the processor has time for two channels
 * at once. A last channel without a partner is paired with itself.
 */
function runSection(
  section: RunningSection,
  input: Float64Array,
  output: Float64Array,
  from: number,
  to: number,
): void {
  const { b0, b1, b2, a1, a2, offsets, first, second } = section;
  const width = offsets.length;
  for (let left = 0; left < width; left += 2) {
    const right = Math.min(left + 1, width - 1);
    const leftOffset = offsets[left];
    const rightOffset = offsets[right];
    let leftFirst = first[left];
    let leftSecond = second[left];
    let rightFirst = first[right];
    let rightSecond = second[right];
    for (let row = from; row < to; row += width) {
      const leftIn = input[row + left] - leftOffset;
      const rightIn = input[row + right] - rightOffset;
      const leftOut = b0 * leftIn + leftFirst;
      const rightOut = b0 * rightIn + rightFirst;
      leftFirst = b1 * leftIn + leftSecond - a1 * leftOut;
      rightFirst = b1 * rightIn + rightSecond - a1 * rightOut;
      leftSecond = b2 * leftIn - a2 * leftOut;
      rightSecond = b2 * rightIn - a2 * rightOut;
      output[row + left] = leftOut;
      output[row + right] = rightOut;
    }
    first[left] = leftFirst;
    second[left] = leftSecond;
    first[right] = rightFirst;
    second[right] = rightSecond;
  }
}
