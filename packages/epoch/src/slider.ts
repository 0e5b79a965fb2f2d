import {
  type Artefact,
  type Epoch,
  isBreak,
  type NoticeOptions,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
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

  push({ samples, timestamps }: SignalChunk): void {
    const { channels, rate } = this.signalInfo;
    for (let sample = 0; sample < timestamps.length; sample++) {
      const time = timestamps[sample];
      if (this.latestTime !== undefined && isBreak(this.latestTime, time, rate))
        this.restart(this.latestTime, time);
      this.latestTime = time;
      if (this.point >= 0) this.place(samples, sample * channels.length, time);
      if (++this.point === this.times.length) this.emitAndShift();
    }
  }

  /** A value that is not finite is replaced by the one before it, or 0. */
  private place(samples: Float64Array, row: number, time: Seconds): void {
    const { window, point, times } = this;
    times[point] = time;
    for (let from = row, to = point; to < window.length; from++, to += times.length) {
      if (Number.isFinite(samples[from])) window[to] = samples[from];
      else {
        window[to] = point > 0 ? window[to - 1] : 0;
        this.latestHole = point;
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
