import { BsmError, type NoticeOptions, type Seconds } from '@bsm/core';
import type { ClockMeasurement } from '../backend';
import { lslClock } from '../clock';
import { ClockTracker } from './clock-tracker';

export interface TimingOptions extends NoticeOptions {
  /** Subtracted from every timestamp: how long after the real event the sender stamps it. May be negative. */
  readonly delay?: Seconds;
  /** `unix` for a sender that stamps in seconds since 1970, whose host's time of day agrees with ours. */
  readonly senderClock?: 'lsl' | 'unix';
}

/** Timestamps this far from now are on some other clock. A fast replay runs ahead, but not by a day. */
const ONE_DAY: Seconds = 86_400;

export function checkTimingOptions({ delay = 0, senderClock = 'lsl' }: TimingOptions): void {
  if (!Number.isFinite(delay)) {
    throw new BsmError('invalid-option', `delay must be a number of seconds, not ${delay}.`);
  }
  if (!['lsl', 'unix'].includes(senderClock)) {
    throw new BsmError('invalid-option', `senderClock must be lsl or unix, not "${senderClock}".`);
  }
}

/** Brings the timestamps of one connection to this host's clock, and says when that is in doubt. */
export class Timeline {
  private readonly tracker = new ClockTracker();
  private readonly unixOffset = lslClock() - Date.now() / 1000;
  private checked = false;

  constructor(
    private readonly name: string,
    private readonly options: TimingOptions,
  ) {}

  get clock(): ClockMeasurement | undefined {
    return this.tracker.best;
  }

  update(measured: ClockMeasurement): void {
    const jump = this.tracker.update(measured);
    if (jump === 0) return;
    const message = `The clock of the LSL stream "${this.name}" jumped by ${(-jump).toFixed(3)} s against this host's; the last few seconds may be misplaced.`;
    this.options.onNotice?.({ code: 'clock-reset', message, time: measured.time });
  }

  toLocal(timestamps: Float64Array): Float64Array {
    const { delay = 0, senderClock } = this.options;
    const local = new Float64Array(timestamps.length);
    for (let index = 0; index < local.length; index++) {
      const offset = senderClock === 'unix' ? this.unixOffset : this.tracker.offsetAt(timestamps[index]);
      local[index] = timestamps[index] + offset - delay;
    }
    if (!this.checked && local.length > 0) this.checkFirst(timestamps[0], local[0]);
    return local;
  }

  private checkFirst(stamped: Seconds, local: Seconds): void {
    this.checked = true;
    const assume = (message: string): void => this.options.onNotice?.({ code: 'assumption', message });
    const subject = `The LSL stream "${this.name}"`;
    const unixTime = Date.now() / 1000;
    const isUnix = Math.abs(stamped - unixTime) < ONE_DAY || Math.abs(stamped / 1000 - unixTime) < ONE_DAY;
    if (isUnix && Math.abs(local - lslClock()) > ONE_DAY) {
      assume(
        `${subject} is stamped in Unix time, not on the LSL clock, and will not line up with streams that are; have its sender use the LSL clock.`,
      );
    } else if (!this.clock && this.options.senderClock !== 'unix') {
      assume(
        `${subject} does not answer clock probes, so its clock is taken for ours; let UDP through the firewall.`,
      );
    }
  }
}
