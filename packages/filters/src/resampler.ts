import { BsmError, type Hertz, isBreak, type SignalChunk, type SignalInfo, stretchEnd } from '@bsm/core';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { Kernel } from './kernel';
import { type Emit, type Stage, stageOperator } from './stage';

/** Input samples taken in at a time, which bounds the buffer whatever the size of a chunk. */
const BLOCK = 512;

/** The greatest ratio of the two rates. The buffer grows with it. */
const MAX_RATIO = 4096;

interface Conversion {
  readonly rate: Hertz;
  /** Input samples for each output sample. */
  readonly step: number;
}

/** The operator that makes the conversion chosen for its stream's rate. */
export function resamplingOperator(
  choose: (inputRate: Hertz) => Conversion,
): MonoTypeOperatorFunction<SignalChunk> {
  return stageOperator((info, emit) => {
    const { rate, step } = choose(info.rate);
    if (Math.max(step, 1 / step) > MAX_RATIO) {
      throw new BsmError(
        'invalid-option',
        `${info.rate} Hz and ${rate} Hz are more than ${MAX_RATIO} times apart; choose a closer rate, or resample in two steps.`,
      );
    }
    return step === 1 ? { push: emit } : new Resampler(info, { rate, step }, emit);
  });
}

/**
 * Output k of a stretch lies at input position k × step and takes its time from the timestamps there, so it
 * neither drifts nor lags. Each stretch is extended with copies of its first and last sample.
 */
class Resampler implements Stage {
  private readonly outputInfo: SignalInfo;
  private readonly width: number;
  private readonly step: number;
  private readonly kernel: Kernel;
  /** [row][channel], flat. */
  private readonly samples: Float64Array;
  private readonly times: Float64Array;
  private rows = 0;
  /** The position in the stretch of row 0. */
  private firstPosition = 0;
  private outputCount = 0;
  private latestOutputTime = NaN;
  /** Until the first output of a stretch. */
  private owesBreak = false;

  constructor(
    private readonly inputInfo: SignalInfo,
    { rate, step }: Conversion,
    private readonly emit: Emit,
  ) {
    this.outputInfo = { ...inputInfo, rate };
    this.width = inputInfo.channels.length;
    this.step = step;
    this.kernel = new Kernel(this.step);
    this.times = new Float64Array(4 * this.kernel.reach + 2 * BLOCK);
    this.samples = new Float64Array(this.times.length * this.width);
  }

  push(chunk: SignalChunk): void {
    const { timestamps } = chunk;
    const { rate } = this.inputInfo;
    for (let start = 0; start < timestamps.length;) {
      if (this.rows > 0 && isBreak(this.times[this.rows - 1], timestamps[start], rate)) this.flush();
      if (this.rows === 0) this.begin(chunk, start);
      const end = stretchEnd(timestamps, start, timestamps.length, rate);
      for (let from = start; from < end; from += BLOCK) {
        this.append(chunk, from, Math.min(from + BLOCK, end));
        this.emitBefore(this.firstPosition + this.rows - this.kernel.reach);
      }
      start = end;
    }
  }

  flush(): void {
    if (this.rows === 0) return;
    const { width, kernel } = this;
    const lastPosition = this.firstPosition + this.rows - 1;
    this.makeRoom(kernel.reach);
    for (let copy = 0; copy < kernel.reach; copy++, this.rows++) {
      this.samples.copyWithin(this.rows * width, (this.rows - 1) * width, this.rows * width);
      this.times[this.rows] = this.times[this.rows - 1];
    }
    this.emitBefore(lastPosition + 1e-6);
    this.rows = 0;
  }

  private begin(chunk: SignalChunk, start: number): void {
    this.firstPosition = -this.kernel.reach;
    this.outputCount = 0;
    this.owesBreak = true;
    for (let copy = 0; copy < this.kernel.reach; copy++) this.append(chunk, start, start + 1);
  }

  private append({ samples, timestamps }: SignalChunk, from: number, to: number): void {
    this.makeRoom(to - from);
    const whole = to - from === timestamps.length;
    this.samples.set(
      whole ? samples : samples.subarray(from * this.width, to * this.width),
      this.rows * this.width,
    );
    for (let sample = from; sample < to; sample++) this.times[this.rows++] = timestamps[sample];
  }

  private makeRoom(rows: number): void {
    if (this.rows + rows <= this.times.length) return;
    const spent = this.rows - 2 * this.kernel.reach;
    this.samples.copyWithin(0, spent * this.width, this.rows * this.width);
    this.times.copyWithin(0, spent, this.rows);
    this.rows -= spent;
    this.firstPosition += spent;
  }

  /** Emits every remaining output whose position is less than `limit`. */
  private emitBefore(limit: number): void {
    while (this.owesBreak && this.outputCount * this.step < limit) {
      // A gap of a few input samples would pass unseen at a lower rate, so it is widened until it shows.
      const time = this.timeAt(this.outputCount * this.step);
      if (isBreak(this.latestOutputTime, time, this.outputInfo.rate)) this.owesBreak = false;
      else this.outputCount++;
    }
    let count = 0;
    while ((this.outputCount + count) * this.step < limit) count++;
    if (count === 0) return;

    const samples = new Float64Array(count * this.width);
    const timestamps = new Float64Array(count);
    for (let output = 0; output < count; output++) {
      const position = this.outputCount++ * this.step;
      timestamps[output] = this.timeAt(position);
      this.evaluate(position, samples, output * this.width);
    }
    this.latestOutputTime = timestamps[count - 1];
    this.emit({ info: this.outputInfo, samples, timestamps });
  }

  private timeAt(position: number): number {
    const whole = Math.floor(position);
    const row = whole - this.firstPosition;
    return this.times[row] + (position - whole) * (this.times[row + 1] - this.times[row]);
  }

  private evaluate(position: number, output: Float64Array, offset: number): void {
    const { width, kernel } = this;
    const whole = Math.floor(position);
    const weights = kernel.weights(position - whole);
    const first = (whole - this.firstPosition + 1 - kernel.reach) * width;
    weighRows(weights, this.samples, first, width, output, offset);
    for (let channel = 0; channel < width; channel++) {
      if (Number.isFinite(output[offset + channel])) continue;
      const taps = weights.map((_, tap) => this.samples[first + tap * width + channel]);
      const centre = kernel.reach - 1 + (position - whole);
      output[offset + channel] = weighAroundHoles(weights, taps, centre, Math.max(this.step, 1) / 2);
    }
  }
}

/** Writes the weighted sum of the rows that begin at `first`, four channels at a time where it can. */
function weighRows(
  weights: Float64Array,
  rows: Float64Array,
  first: number,
  width: number,
  output: Float64Array,
  offset: number,
): void {
  let channel = 0;
  for (; channel + 4 <= width; channel += 4) {
    let sum0 = 0;
    let sum1 = 0;
    let sum2 = 0;
    let sum3 = 0;
    for (let tap = 0, at = first + channel; tap < weights.length; tap++, at += width) {
      const weight = weights[tap];
      sum0 += weight * rows[at];
      sum1 += weight * rows[at + 1];
      sum2 += weight * rows[at + 2];
      sum3 += weight * rows[at + 3];
    }
    output[offset + channel] = sum0;
    output[offset + channel + 1] = sum1;
    output[offset + channel + 2] = sum2;
    output[offset + channel + 3] = sum3;
  }
  for (; channel < width; channel++) {
    let sum = 0;
    for (let tap = 0, at = first + channel; tap < weights.length; tap++, at += width)
      sum += weights[tap] * rows[at];
    output[offset + channel] = sum;
  }
}

/**
 * The weighted sum of taps of which some are not finite. It is NaN only if one of those lies within `nearness`
 * of the centre, so a bad sample spoils the output closest to it and no other. Each further one is replaced by
 * the next finite value towards the centre.
 */
function weighAroundHoles(
  weights: Float64Array,
  taps: Float64Array,
  centre: number,
  nearness: number,
): number {
  const middle = Math.round(centre);
  let sum = weights[middle] * taps[middle];
  for (const direction of [-1, 1]) {
    let held = taps[middle];
    for (let tap = middle + direction; tap >= 0 && tap < taps.length; tap += direction) {
      if (Number.isFinite(taps[tap])) held = taps[tap];
      else if (Math.abs(tap - centre) <= nearness) return NaN;
      sum += weights[tap] * held;
    }
  }
  return Number.isFinite(sum) ? sum : NaN;
}
