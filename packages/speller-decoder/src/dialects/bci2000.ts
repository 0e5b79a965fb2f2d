import type { Marker, Seconds } from '@bsm/core';
import { writeCode } from './codes';
import type { Dialect, DialectContext, MarkerReader } from './dialect';
import { integerOf } from './values';

const STATES = ['StimulusCode', 'StimulusType', 'StimulusBegin', 'PhaseInSequence'] as const;
type State = (typeof STATES)[number];
type Levels = Record<State, number>;

/** The value of PhaseInSequence while stimuli are shown. */
const DURING_TRIAL = 2;
const MAX_DOUBTFUL_ONSETS = 1000;

function stateOf({ channel }: Marker): State | undefined {
  const name = channel?.trim().toLowerCase();
  return STATES.find((state) => state.toLowerCase() === name);
}

/** The changes of one sample come in any order, so a flash is written when a later sample's marker arrives. */
class StateReader implements MarkerReader {
  private levels: Levels = { StimulusCode: 0, StimulusType: 0, StimulusBegin: 0, PhaseInSequence: 0 };
  private before: Levels = { ...this.levels };
  private time: Seconds = NaN;
  /** Older modules hold StimulusBegin the other way up, so that its rise is no onset. */
  private beginMarksOnsets = false;
  private hasCodes: boolean | undefined;
  /** Rises of StimulusBegin before any code. They are flashes only if no codes are sent at all. */
  private doubtfulOnsets: Seconds[] = [];

  constructor(private readonly context: DialectContext) {}

  read(marker: Marker): void {
    const state = stateOf(marker);
    const value = integerOf(marker.value);
    if (!state || value === undefined)
      return this.context.ignore(marker, 'it is not a BCI2000 speller state');
    if (marker.time !== this.time) this.closeSample();
    this.time = marker.time;
    if (state === 'PhaseInSequence' && value !== this.levels.PhaseInSequence) {
      if (value === DURING_TRIAL) this.context.trials.expectTrial(marker.time);
      else this.context.trials.end(marker.time);
    }
    this.levels[state] = value;
  }

  flush(): void {
    this.closeSample();
    if (this.doubtfulOnsets.length > 1) this.acceptOnsets();
  }

  private closeSample(): void {
    const { levels, before, time, context } = this;
    this.before = { ...levels };
    const rose = (state: State): boolean => levels[state] !== 0 && levels[state] !== before[state];
    const target = levels.StimulusType === 1;
    if (rose('StimulusCode')) {
      this.beginMarksOnsets = rose('StimulusBegin');
      this.hasCodes = true;
      this.doubtfulOnsets = [];
    }
    if (levels.StimulusCode === 0) {
      if (rose('StimulusBegin') && !this.hasCodes) this.readUncoded(time, target);
    } else if (rose('StimulusCode') || (this.beginMarksOnsets && rose('StimulusBegin')))
      writeCode(context, { time, value: levels.StimulusCode }, context.codeOrder ?? 'rows-first', target);
  }

  /** A target with no code shows that there are none. */
  private readUncoded(time: Seconds, target: boolean): void {
    if (target || this.doubtfulOnsets.length === MAX_DOUBTFUL_ONSETS) this.acceptOnsets();
    if (this.hasCodes === false) this.context.trials.flash(time, [], target);
    else this.doubtfulOnsets.push(time);
  }

  private acceptOnsets(): void {
    this.hasCodes = false;
    for (const time of this.doubtfulOnsets.splice(0)) this.context.trials.flash(time, [], false);
  }
}

export const bci2000: Dialect = {
  isSignature: (marker) => stateOf(marker) !== undefined,
  createReader: (context) => new StateReader(context),
};
