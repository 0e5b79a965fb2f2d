import { BsmError, type Keyboard, type Marker } from '@bsm/core';
import { isCode, keysOfCode } from '../keyboard';
import type { Dialect, DialectContext, MarkerReader } from './dialect';
import { integerOf } from './values';

const TRIAL_START = 32773;
const TRIAL_STOP = 32774;
const REST_START = 32777;
const REST_STOP = 32778;
const TARGET = 33285;
const NON_TARGET = 33286;
const FIRST_ROW = 33025;
const FIRST_COLUMN = 33031;
const MAX_ROWS = FIRST_COLUMN - FIRST_ROW;
/** Label_1F. */
const LAST_LABEL = 33055;
/** Sequence start and stop, flash on and off: they come only within a trial. */
const WITHIN_TRIAL = new Set([32771, 32772, 32779, 32780]);
/** Experiment, baseline and training marks, and the label that resets the display. */
const HOUSEKEEPING = new Set([0, 32769, 32770, 32775, 32776, 33024, 33281, 33287]);

const isLabel = (id: number): boolean => id >= FIRST_ROW && id <= LAST_LABEL;

interface Line extends Marker {
  readonly keys: readonly number[];
}

class StimulationReader implements MarkerReader {
  private readonly keyboard: Keyboard;
  /** Unknown until a marker shows it, as the stream may be joined at any moment. */
  private isResting: boolean | undefined;
  /** Rows and columns that are, or may yet turn out to be, the cue. */
  private held: Line[] = [];
  private target: boolean | undefined;

  constructor(private readonly context: DialectContext) {
    this.keyboard = context.keyboard;
    if (this.keyboard.rows > MAX_ROWS)
      throw new BsmError(
        'invalid-option',
        `OpenViBE's standard codes cover ${MAX_ROWS} rows and the keyboard has ${this.keyboard.rows}; list your scenario's codes in a marker mapping.`,
      );
  }

  read(marker: Marker): void {
    const { trials, ignore } = this.context;
    const id = integerOf(marker.value) ?? NaN;
    if (isLabel(id)) this.readLabel(marker, id);
    else if (id === TARGET || id === NON_TARGET) {
      this.assumeFlashing();
      this.target = id === TARGET;
    } else if (id === REST_STOP) this.endRest();
    else if (id === TRIAL_START) {
      this.endRest();
      trials.expectTrial(marker.time);
    } else if (id === TRIAL_STOP || id === REST_START) {
      this.assumeFlashing();
      trials.end(marker.time);
      this.isResting = true;
      this.target = undefined;
    } else if (WITHIN_TRIAL.has(id)) this.assumeFlashing();
    else if (!HOUSEKEEPING.has(id)) ignore(marker, "it is not a stimulation of OpenViBE's P300 speller");
  }

  private readLabel(marker: Marker, id: number): void {
    const { rows, columns } = this.keyboard;
    const isRow = id < FIRST_COLUMN;
    const code = isRow ? id - FIRST_ROW + 1 : id - FIRST_COLUMN + 1 + rows;
    if (!isCode(this.keyboard, code) || (isRow && code > rows))
      return this.context.ignore(marker, `it is no row or column of a ${rows} x ${columns} keyboard`);
    const line = { ...marker, keys: keysOfCode(this.keyboard, code, 'rows-first') };
    if (this.held.length === 2) this.assumeFlashing();
    if (this.isResting === false) this.flash(line);
    else this.held = [...this.held.slice(-1), line];
  }

  private flash({ time, keys }: Line): void {
    const { target } = this;
    this.target = undefined;
    this.context.trials.flash(time, keys, target);
  }

  private assumeFlashing(): void {
    if (this.isResting !== undefined) return;
    this.isResting = false;
    for (const line of this.held.splice(0)) this.flash(line);
  }

  private endRest(): void {
    const held = this.held.splice(0);
    this.isResting = false;
    const crossing = held.length === 2 ? held[0].keys.filter((key) => held[1].keys.includes(key)) : [];
    if (crossing.length === 1) this.context.trials.announce({ cue: crossing[0] });
    else for (const line of held) this.context.ignore(line, 'a cue needs one row and one column');
  }
}

export const openvibe: Dialect = {
  isSignature: ({ value }) => isLabel(integerOf(value) ?? NaN),
  createReader: (context) => new StimulationReader(context),
};
