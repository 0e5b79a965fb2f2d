import type { NoticeOptions, Seconds } from '@bsm/core';
import { type Matrix, matrix, median } from '@bsm/numerics';
import { channelMoments } from './alignment';

/** EEG does not stay this many times larger or smaller than it was: the gain or the units have changed. */
const SUSPECT_RATIO = 3;

/** Units differ by powers of ten, so a ratio within this factor of one is taken to be exactly that. */
const SNAP_RATIO = 1.6;

/** A channel this small against the others holds only a filter's dying tail, which must not be amplified. */
const DEAD_RATIO = 1e-5;

/** The gains rest on this many of the latest epochs. */
const HISTORY = 64;

/** They are judged after 1, 2, 4, 8 and 16 epochs, and so on at this interval. */
const INTERVAL = 16;

/**
 * Undoes a gross change of scale since a model was fitted, in one channel or in all. It leaves all other epochs as
 * they are, and so learns nothing from them.
 */
export class GainGuard {
  /** Each channel's spread in the latest epochs, as they came. */
  private readonly history: Float64Array[] = [];
  private seen = 0;
  /** log10 of how much too large each channel is. */
  private excess: Float64Array;
  private reported: Float64Array;

  constructor(
    private readonly channels: readonly string[],
    private readonly options: NoticeOptions,
  ) {
    this.excess = this.reported = new Float64Array(channels.length);
  }

  /** `scales` are the spreads that the model expects. */
  correct(epoch: Matrix, scales: Float64Array, time?: Seconds): Matrix {
    const { spreads } = channelMoments(epoch);
    this.history[this.seen++ % HISTORY] = spreads;
    if (this.seen % INTERVAL === 0 || INTERVAL % this.seen === 0) this.judge(scales, time);
    if (this.excess.every((excess) => excess === 0)) return epoch;
    const data = epoch.data.slice();
    this.excess.forEach((excess, channel) => {
      // After a long artefact the history lags behind, and the epoch itself shows that all is well again.
      const own = Math.log10(spreads[channel] / scales[channel]);
      if (!(Math.abs(own - excess) < Math.abs(own))) return;
      const gain = 10 ** -excess;
      for (let i = channel * epoch.columns; i < (channel + 1) * epoch.columns; i++) data[i] *= gain;
    });
    return matrix(epoch.rows, epoch.columns, data);
  }

  private judge(scales: Float64Array, time?: Seconds): void {
    const ratios = scales.map((scale, channel) =>
      Math.log10(median(this.history.map((spreads) => spreads[channel])) / scale),
    );
    const known = ratios.filter(Number.isFinite);
    if (known.length === 0) return;
    // What the channels have in common goes first, because it also holds the swings of the EEG itself.
    const common = known.sort()[Math.floor(known.length / 2)];
    const settled = this.seen > HISTORY;
    this.excess = ratios.map((ratio, channel) => {
      const current = this.excess[channel];
      if (!Number.isFinite(ratio)) return current;
      if (ratio - common < Math.log10(DEAD_RATIO)) return grossPart(common);
      if (settled && current !== 0 && Math.abs(ratio - current) < Math.log10(SNAP_RATIO)) return current;
      return grossPart(common) + grossPart(ratio - common);
    });
    if (this.seen >= HISTORY / 2) this.report(time);
  }

  private report(time?: Seconds): void {
    const isNews = (channel: number): boolean =>
      this.excess[channel] !== 0 &&
      Math.abs(this.excess[channel] - this.reported[channel]) >= Math.log10(SUSPECT_RATIO);
    const channels = this.channels.filter((_, channel) => isNews(channel));
    if (channels.length === 0) return;
    this.reported = this.excess;
    this.options.onNotice?.({
      code: 'assumption',
      message: `The signal of ${channels.join(', ')} is far from the size that the model knows, and was rescaled; if neither gain nor units have changed, check the electrodes.`,
      channels,
      time,
    });
  }
}

/** Of a log10 ratio: 0 unless it is suspect. */
function grossPart(ratio: number): number {
  if (Math.abs(ratio) < Math.log10(SUSPECT_RATIO)) return 0;
  const power = Math.round(ratio);
  return Math.abs(ratio - power) < Math.log10(SNAP_RATIO) ? power : ratio;
}
