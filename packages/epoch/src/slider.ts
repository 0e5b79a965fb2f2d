import {
  type Artefact,
  type Epoch,
  isBreak,
  type NoticeOptions,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
  stretchEnd,
} from '@bsm/core';
import { describeEpochs, epochFinisher } from './finish';

export interface SlidingEpochsOptions extends NoticeOptions {
  readonly duration: Seconds;
  /** From the start of one window to the start of the next. Each is moved to the nearest sample. */
  readonly step: Seconds;
  /** Mark a window `amplitude` if a channel's range, peak to peak, exceeds this, in the signal's own unit. */
  readonly amplitudeLimit?: number;
}

/** Fills one window, emits a copy, and shifts it by a step, so that each sample is put in its place only once. */
export class Slider {
  /** [channel][time], flat. */
  private readonly window: Float64Array;
  private readonly times: Float64Array;
  private readonly finish: ReturnType<typeof epochFinisher>;
  /** Where the next sample goes. It is negative between windows that do not touch. */
  private point = 0;
  /** Where the latest sample that was not finite went. */
  private latestHole = -1;
  private windowsSinceBreak = 0;
  private latestTime?: Seconds;

  constructor(
    readonly signalInfo: SignalInfo,
    private readonly options: SlidingEpochsOptions,
    private readonly emit: (window: Epoch) => void,
  ) {
    const info = describeEpochs(signalInfo, options.duration, 0);
    this.finish = epochFinisher(info, { amplitudeLimit: options.amplitudeLimit });
    this.window = new Float64Array(info.channels.length * info.length);
    this.times = new Float64Array(info.length);
  }

  push(chunk: SignalChunk): void {
    const { timestamps } = chunk;
    const { rate } = this.signalInfo;
    for (let from = 0; from < timestamps.length;) {
      if (this.latestTime !== undefined && isBreak(this.latestTime, timestamps[from], rate))
        this.restart(this.latestTime, timestamps[from]);
      const room = this.point < 0 ? -this.point : this.times.length - this.point;
      const to = stretchEnd(timestamps, from, Math.min(from + room, timestamps.length), rate);
      if (this.point >= 0) this.place(chunk, from, to);
      this.latestTime = timestamps[to - 1];
      this.point += to - from;
      if (this.point === this.times.length) this.emitAndShift();
      from = to;
    }
  }

  /** A value that is not finite is replaced by the one before it, or 0. */
  private place({ samples, timestamps }: SignalChunk, from: number, to: number): void {
    const { window, point, times } = this;
    const width = this.signalInfo.channels.length;
    for (let sample = from; sample < to; sample++) times[point + sample - from] = timestamps[sample];
    for (let channel = 0; channel < width; channel++) {
      const start = channel * times.length;
      const end = start + point + to - from;
      for (let at = start + point, source = from * width + channel; at < end; at++, source += width) {
        const value = samples[source];
        if (Number.isFinite(value)) window[at] = value;
        else {
          window[at] = at > start ? window[at - 1] : 0;
          this.latestHole = Math.max(this.latestHole, at - start);
        }
      }
    }
  }

  private emitAndShift(): void {
    const damage: Artefact[] = this.latestHole >= 0 ? ['non-finite'] : [];
    const finished = this.finish({ data: new Float64Array(this.window), damage }, { time: this.times[0] });
    const step = Math.max(1, this.options.step * this.signalInfo.rate);
    const shift = Math.round((this.windowsSinceBreak + 1) * step) - Math.round(this.windowsSinceBreak * step);
    // One copy moves every channel. What spills into the end of the channel before is about to be overwritten.
    this.window.copyWithin(0, shift);
    this.times.copyWithin(0, shift);
    this.point -= shift;
    this.latestHole -= shift;
    this.windowsSinceBreak++;
    this.emit(finished);
  }

  private restart(previous: Seconds, time: Seconds): void {
    const message = `The signal jumps from ${previous.toFixed(3)} s to ${time.toFixed(3)} s; windows start afresh there.`;
    this.options.onNotice?.({ code: time <= previous ? 'clock-reset' : 'gap', message, time });
    this.point = 0;
    this.latestHole = -1;
    this.windowsSinceBreak = 0;
  }
}
