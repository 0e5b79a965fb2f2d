import { BsmError, type Marker } from '@bsm/core';
import { MAX_KEYS } from '../keyboard';
import type { Dialect, DialectContext, MarkerReader } from './dialect';
import { canonical, integerOf } from './values';

/** The number of the first object, by LSL stream type. */
const FIRST_INDEX = new Map([
  ['lsl_marker_strings', 0],
  ['bci_essentials_markers', 1],
]);
const HOUSEKEEPING = new Set(['trainingcomplete', 'trainclassifier', 'updateclassifier']);
const MAX_HELD = 4 * MAX_KEYS;

interface ObjectFlash {
  readonly objects: number;
  readonly target: number;
  readonly lit: readonly number[];
}

/** `p300,s,OBJECTS,TARGET,INDEX` or `p300,m,OBJECTS,TARGET,INDEX,INDEX,...` */
function parseFlash({ value }: Marker): ObjectFlash | undefined {
  const [paradigm, mode, ...fields] = canonical(value).split(',', MAX_KEYS + 4);
  if (paradigm !== 'p300' || (mode !== 's' && mode !== 'm')) return undefined;
  const numbers = fields.filter((field) => field !== '').map((field) => integerOf(field) ?? NaN);
  const [objects, target, ...lit] = numbers;
  if (numbers.length < 2 || numbers.some(Number.isNaN) || objects < 2 || objects > MAX_KEYS) return undefined;
  return { objects, target, lit };
}

function firstIndexShownBy({ objects, lit }: ObjectFlash): number | undefined {
  if (lit.includes(0) === lit.includes(objects)) return undefined;
  return lit.includes(0) ? 0 : 1;
}

class EssentialsReader implements MarkerReader {
  private firstIndex: number | undefined;
  /** Markers that wait for a flash to show where the count starts. */
  private readonly held: Marker[] = [];
  private objects: number | undefined;

  constructor(private readonly context: DialectContext) {
    this.firstIndex = FIRST_INDEX.get(canonical(context.streamType ?? ''));
  }

  read(marker: Marker): void {
    const flash = parseFlash(marker);
    const shown = flash && firstIndexShownBy(flash);
    if (shown !== undefined && shown !== this.firstIndex) this.countFrom(shown, marker);
    this.held.push(marker);
    if (this.firstIndex !== undefined)
      for (const ready of this.held.splice(0)) this.write(ready, this.firstIndex);
    else if (this.held.length > MAX_HELD) throw unknownFirstIndex();
  }

  flush(): void {
    if (this.held.some(parseFlash)) throw unknownFirstIndex();
  }

  private countFrom(firstIndex: number, { time }: Marker): void {
    if (this.firstIndex !== undefined) {
      // Every key of the open trial was read one place off.
      this.context.trials.end(time, true);
      this.objects = undefined;
      this.context.onNotice?.({
        code: 'assumption',
        message: `The markers count objects from ${firstIndex}, against their stream type; the trial begins again here.`,
        time,
      });
    }
    this.firstIndex = firstIndex;
  }

  private write(marker: Marker, firstIndex: number): void {
    const { trials, ignore } = this.context;
    const flash = parseFlash(marker);
    const text = canonical(marker.value);
    if (flash) this.writeFlash(marker, flash, firstIndex);
    else if (text === 'trialstarted') trials.expectTrial(marker.time);
    else if (text === 'trialends') trials.end(marker.time);
    else if (!HOUSEKEEPING.has(text)) ignore(marker, 'it is not a P300 marker of BCI Essentials');
  }

  private writeFlash(marker: Marker, { objects, target, lit }: ObjectFlash, firstIndex: number): void {
    const { trials, ignore } = this.context;
    const isKey = (key: number): boolean => key >= 0 && key < objects;
    const keys = [...new Set(lit)].map((index) => index - firstIndex);
    if (!keys.every(isKey))
      return ignore(marker, `its objects should run from ${firstIndex} to ${objects - 1 + firstIndex}`);
    if (keys.length === 0) return;
    if (objects !== this.objects) this.useObjects(objects, firstIndex);
    const cue = isKey(target - firstIndex) ? target - firstIndex : undefined;
    trials.announce({ cue });
    trials.flash(marker.time, keys, cue === undefined ? undefined : keys.includes(cue));
  }

  /** Objects have no names, so unless a keyboard fits them they are called by their numbers. */
  private useObjects(objects: number, firstIndex: number): void {
    const { keyboard, isKeyboardFixed, trials } = this.context;
    const fits = keyboard.symbols.length === objects;
    if (isKeyboardFixed && !fits)
      throw new BsmError(
        'invalid-option',
        `The markers speak of ${objects} objects but the keyboard has ${keyboard.symbols.length} keys; leave it out, or give one with a key for each object.`,
      );
    const isFirst = this.objects === undefined;
    this.objects = objects;
    if (isFirst && fits) return;
    if (!isFirst && trials.flashes > 0) trials.end();
    const symbols = Array.from({ length: objects }, (_, key) => String(key + firstIndex));
    trials.announce({ keyboard: { rows: 1, columns: objects, symbols } });
  }
}

function unknownFirstIndex(): BsmError {
  return new BsmError(
    'ambiguous',
    'The markers do not show whether objects count from 0 or 1; give the stream type, LSL_Marker_Strings (from 0) or BCI_Essentials_Markers (from 1).',
  );
}

export const bciEssentials: Dialect = {
  isSignature: (marker) => parseFlash(marker) !== undefined,
  createReader: (context) => new EssentialsReader(context),
};
