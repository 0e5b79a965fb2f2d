import {
  type Epoch,
  type EpochInfo,
  isBreak,
  type NoticeCode,
  type NoticeOptions,
  requireWellFormed,
  sameDescription,
  type Seconds,
  type SignalChunk,
  type SignalInfo,
  stretchEnd,
  type Timed,
} from '@bsm/core';
import { ClockCheck } from './clock-check';
import { cutAt } from './cut';
import { EventQueue } from './event-queue';
import { describeEpochs, epochFinisher, type FinishOptions } from './finish';
import { History } from './history';
import { FUTURE_TAPS, PAST_TAPS, PRECISION } from './interpolation';

export interface EpocherSettings extends FinishOptions, NoticeOptions {
  readonly duration: Seconds;
  readonly start: Seconds;
  readonly buffer: Seconds;
}

/** Samples taken in at a time, which bounds the history whatever the size of a chunk. */
const BLOCK = 512;

/** More than a day of flashes. */
const MAX_WAITING_EVENTS = 1_000_000;

/** When the clock steps back, markers up to this far past the last sample are taken to be on the old clock. */
const MARKER_LEAD: Seconds = 2;

interface Stream {
  readonly history: History;
  readonly info: EpochInfo;
  readonly finish: ReturnType<typeof epochFinisher>;
  /** From an epoch's first sample to its last. */
  readonly span: Seconds;
  readonly rowsKept: number;
}

/** Holds events until their samples have come, and samples for events that may yet come. */
export class Epocher<Event extends Timed> {
  private readonly waiting = new EventQueue<Event>();
  private readonly clocks = new ClockCheck();
  private stream?: Stream;
  private signalEnded = false;
  private outlastedSignal = false;

  constructor(
    private readonly settings: EpocherSettings,
    private readonly emit: (epoch: Epoch<Event>) => void,
  ) {}

  get isWaiting(): boolean {
    return this.waiting.size > 0;
  }

  /** Whether the signal has ended and the events have gone past its end. */
  get isExhausted(): boolean {
    return this.signalEnded && (this.outlastedSignal || !this.stream);
  }

  addEvent(event: Event): void {
    if (!Number.isFinite(event.time)) {
      const message = `A marker with the time ${event.time} was ignored; give each one a time in seconds.`;
      return this.settings.onNotice?.({ code: 'ignored-marker', message });
    }
    if (this.waiting.size >= MAX_WAITING_EVENTS) {
      return this.skip(
        event,
        'buffer-overflow',
        `${MAX_WAITING_EVENTS} markers are already waiting for their signal`,
      );
    }
    this.waiting.add(event);
    if (this.stream) {
      this.clocks.onArrival(
        event.time,
        (this.waiting.earliest() ?? event).time,
        this.stream.history.newestTime,
      );
    }
    if (this.stream || this.signalEnded) this.settle();
  }

  addChunk(chunk: SignalChunk): void {
    requireWellFormed(chunk);
    const { timestamps, info } = chunk;
    for (let from = 0; from < timestamps.length;) {
      // A sample without a time cannot be placed. Two in a row show as a gap.
      if (!Number.isFinite(timestamps[from])) {
        from++;
        continue;
      }
      const { history, rowsKept } = this.streamFor(info);
      if (isBreak(history.newestTime, timestamps[from], info.rate)) this.interrupt(history, timestamps[from]);
      const to = stretchEnd(timestamps, from, Math.min(from + BLOCK, timestamps.length), info.rate);
      history.append(chunk, from, to);
      this.settle();
      history.forgetAllBut(rowsKept);
      from = to;
    }
  }

  endSignal(): void {
    this.signalEnded = true;
    this.settle();
  }

  private streamFor(signalInfo: SignalInfo): Stream {
    if (this.stream && sameDescription(this.stream.history.info, signalInfo)) return this.stream;
    if (this.stream) this.cutBegunBy(this.stream, this.stream.history.newestTime);
    const info = describeEpochs(signalInfo, this.settings.duration, this.settings.start);
    const finish = epochFinisher(info, this.settings);
    const secondsKept = this.settings.buffer + Math.max(0, -info.start);
    const rowsKept = Math.ceil(secondsKept * info.rate) + info.length + PAST_TAPS + FUTURE_TAPS;
    this.stream = {
      history: new History(signalInfo),
      info,
      finish,
      span: (info.length - 1) / info.rate,
      rowsKept,
    };
    return this.stream;
  }

  /** The signal starts, or starts again, at `time`. */
  private interrupt(history: History, time: Seconds): void {
    const { onNotice } = this.settings;
    const previous = history.newestTime;
    if (time > previous) {
      const message = `The signal has a gap of ${(time - previous).toFixed(3)} s after ${previous.toFixed(3)} s.`;
      onNotice?.({ code: 'gap', message, time: previous });
    } else if (time <= previous && this.stream) {
      const message = `The signal's time went back from ${previous.toFixed(3)} s to ${time.toFixed(3)} s.`;
      onNotice?.({ code: 'clock-reset', message, time });
      this.cutBegunBy(this.stream, previous + Math.min(previous - time, MARKER_LEAD));
      history.rewindTo(time);
    }
    const awaited = this.waiting.earliest();
    if (awaited) this.clocks.compare(awaited.time, time);
  }

  /** Cuts the epochs that begin by `time` from what there is, because the rest will never come. */
  private cutBegunBy(stream: Stream, time: Seconds): void {
    for (let event; (event = this.waiting.earliest()) && event.time + stream.info.start <= time;) {
      this.waiting.remove();
      this.cut(stream, event);
    }
  }

  /** Deals with every event that has nothing more to wait for. */
  private settle(): void {
    for (let event; (event = this.waiting.earliest());) {
      const { stream } = this;
      const lastTime = stream ? event.time + stream.info.start + stream.span : NaN;
      if (!this.signalEnded && !(stream && hasLookAhead(stream.history, lastTime))) return;
      this.waiting.remove();
      if (stream && !isBefore(stream.history.newestTime, lastTime, stream.info)) this.cut(stream, event);
      else {
        this.outlastedSignal = true;
        this.skip(event, 'incomplete-epoch', 'the signal ended too soon');
      }
    }
  }

  private cut({ history, info, finish }: Stream, event: Event): void {
    const start = event.time + info.start;
    if (history.hasForgotten && start < history.oldestTime + (PAST_TAPS - 1) / info.rate) {
      return this.skip(
        event,
        'late-marker',
        `it came more than ${this.settings.buffer} s late; send it sooner, or enlarge \`buffer\``,
      );
    }
    if (isBefore(start, history.oldestTime, info))
      return this.skip(event, 'incomplete-epoch', 'the signal began too late');

    const epoch = finish(cutAt(history, start, info.length), event);
    if (epoch.artefacts.includes('non-finite')) {
      const message = `The epoch at ${event.time.toFixed(3)} s holds NaN or infinite samples.`;
      this.settings.onNotice?.({ code: 'non-finite', message, time: event.time });
    }
    this.clocks.onEpoch();
    this.emit(epoch);
  }

  private skip({ time }: Event, code: NoticeCode, reason: string): void {
    this.settings.onNotice?.({
      code,
      message: `The marker at ${time.toFixed(3)} s has no epoch: ${reason}.`,
      time,
    });
  }
}

/** By more than rounding. */
function isBefore(time: Seconds, other: Seconds, { rate }: SignalInfo): boolean {
  return (other - time) * rate > PRECISION;
}

/** Whether every sample that interpolation at `time` could use has come. */
function hasLookAhead({ times, first, end }: History, time: Seconds): boolean {
  return end - FUTURE_TAPS >= first && times[end - FUTURE_TAPS] > time;
}
