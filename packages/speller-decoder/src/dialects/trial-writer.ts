import type { NoticeOptions, Seconds, SpellerEvent, TrialStart } from '@bsm/core';
import { SequenceCounter } from '../sequences';

/** How to find the end of a trial whose start no marker announced. */
export interface TrialLimits {
  /** It ends after this many sequences. */
  readonly sequencesPerTrial?: number;
  /**
   * It ends at a longer gap than this between two flashes. By default, at a gap of over a second that is also
   * three times the longest within the trial.
   */
  readonly pause?: Seconds;
}

type Announcement = Pick<TrialStart, 'cue' | 'keyboard'>;

const LEAST_PAUSE: Seconds = 1;
const PAUSE_FACTOR = 3;

interface OpenTrial {
  readonly cue?: number;
  /** Whether a marker started it, in which case only a marker ends it. */
  readonly isMarked: boolean;
  readonly sequences?: SequenceCounter;
  flashes: number;
  lastTime: Seconds;
  longestGap: Seconds;
}

/** Turns what a dialect understood into numbered trials, each with one start and one end. */
export class TrialWriter {
  /** Set this where every trial ends with a marker, even one whose start was missed. */
  endsAreMarked = false;
  private number = 0;
  private open: OpenTrial | undefined;
  private markedStart: Seconds | undefined;
  private announcement: Announcement = {};

  constructor(
    private readonly emit: (event: SpellerEvent) => void,
    /** The size of the keyboard in use, for counting sequences. */
    public keyCount: number,
    private readonly options: TrialLimits & NoticeOptions,
  ) {}

  get flashes(): number {
    return this.open?.flashes ?? 0;
  }

  /** Gives the cue or the keyboard of the trial that opens next. */
  announce(announcement: Announcement): void {
    this.announcement = { ...this.announcement, ...announcement };
    this.keyCount = announcement.keyboard?.symbols.length ?? this.keyCount;
  }

  /** The trial opens with its first flash, so that a start with nothing after it leaves no empty trial. */
  expectTrial(time: Seconds): void {
    this.end();
    this.markedStart = time;
  }

  startNow(time: Seconds): void {
    this.expectTrial(time);
    this.start(time);
  }

  flash(time: Seconds, keys: readonly number[], marked?: boolean): void {
    if (this.open && this.isPast(this.open, time, keys)) this.end();
    const trial = this.open ?? this.start(time);
    const target =
      marked ?? (trial.cue === undefined || keys.length === 0 ? undefined : keys.includes(trial.cue));
    if (trial.flashes > 0) trial.longestGap = Math.max(trial.longestGap, time - trial.lastTime);
    trial.flashes++;
    trial.lastTime = time;
    trial.sequences?.add(keys);
    this.emit({ kind: 'flash', time, trial: this.number, keys, ...(target !== undefined && { target }) });
    if (trial.sequences && trial.sequences.completed === this.options.sequencesPerTrial) this.end();
  }

  /** Ends the open trial, by default at its last flash. */
  end(time?: Seconds, aborted = false): void {
    const trial = this.open;
    this.open = undefined;
    this.markedStart = undefined;
    if (!trial) return;
    const { flashes, lastTime } = trial;
    this.emit({
      kind: 'trial-end',
      time: time ?? lastTime,
      trial: this.number++,
      flashes,
      ...(aborted && { aborted }),
    });
  }

  private start(time: Seconds): OpenTrial {
    const { cue, keyboard } = this.announcement;
    this.announcement = {};
    const isMarked = this.endsAreMarked || this.markedStart !== undefined;
    const isCounted = !isMarked && this.options.sequencesPerTrial !== undefined;
    const sequences = isCounted ? new SequenceCounter(this.keyCount) : undefined;
    const trial = { cue, isMarked, sequences, flashes: 0, lastTime: time, longestGap: 0 };
    this.open = trial;
    this.emit({
      kind: 'trial-start',
      time: this.markedStart ?? time,
      trial: this.number,
      ...(cue !== undefined && { cue }),
      ...(keyboard && { keyboard }),
    });
    return trial;
  }

  /** Whether a flash belongs to the trial after this one. */
  private isPast(trial: OpenTrial, time: Seconds, keys: readonly number[]): boolean {
    if (trial.isMarked) return false;
    const { sequencesPerTrial = Infinity, onNotice } = this.options;
    if (trial.sequences && trial.sequences.indexOf(keys) >= sequencesPerTrial) return true;
    if (!this.isPause(trial, time - trial.lastTime)) return false;
    if (trial.sequences && keys.length > 0)
      onNotice?.({
        code: 'assumption',
        message: `Trial ${this.number} was ended at a pause, after ${trial.sequences.completed} of its ${sequencesPerTrial} sequences.`,
        time,
      });
    return true;
  }

  private isPause({ flashes, longestGap, sequences }: OpenTrial, gap: Seconds): boolean {
    if (this.options.pause !== undefined) return gap > this.options.pause;
    // Some programs rest between sequences. The first such rest shows how long those are.
    if (flashes < 2 || sequences?.progress === 1) return false;
    return gap > Math.max(LEAST_PAUSE, PAUSE_FACTOR * longestGap);
  }
}
