import { BsmError, type Keyboard, type Marker, type Seconds } from '@bsm/core';
import { keysOfColumn, keysOfRow } from '../keyboard';
import type { DialectContext, MarkerReader } from './dialect';
import { meaningsOf, namesKeys, type MarkerMapping, type Meaning } from './mapping';
import { canonical, integerOf } from './values';

/** Reads markers by a user's own mapping. */
export class MappedReader implements MarkerReader {
  private readonly keyboard: Keyboard;
  private readonly meanings: ReadonlyMap<string, Meaning>;
  private readonly marksAreFlashes: boolean;
  /** The class of a flash with no mark: where only one class is marked, the other. */
  private readonly unmarked: boolean | undefined;
  private mark: boolean | undefined;
  /** A flash that waits for the mark after it. */
  private held: { time: Seconds; keys: readonly number[] } | undefined;

  constructor(
    private readonly mapping: MarkerMapping,
    private readonly context: DialectContext,
  ) {
    this.keyboard = context.keyboard;
    requireFit(mapping, this.keyboard);
    this.meanings = meaningsByMarker(mapping);
    this.marksAreFlashes = !namesKeys(mapping);
    if (mapping.targetOffset || (mapping.target && !mapping.nonTarget)) this.unmarked = false;
    else if (mapping.nonTarget && !mapping.target) this.unmarked = true;
    context.trials.endsAreMarked = Boolean(mapping.trialEnd?.length);
  }

  read(marker: Marker): void {
    const { time, value } = marker;
    const meaning = this.meanings.get(canonical(value));
    if (!meaning) return this.readUnlisted(marker);
    if (meaning.field === 'ignore') return;
    if (meaning.field === 'target' || meaning.field === 'nonTarget')
      return this.readMark(marker, meaning.field === 'target');
    this.flush();
    const keys = this.keysOf(meaning);
    if (keys && this.mapping.marks === 'after') this.held = { time, keys };
    else if (keys) this.flash(time, keys);
    else if (meaning.field === 'cues') this.context.trials.announce({ cue: meaning.position });
    else if (meaning.field === 'trialStart') this.context.trials.expectTrial(time);
    else this.context.trials.end(time);
  }

  flush(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.flash(held.time, held.keys);
  }

  private readMark(marker: Marker, target: boolean): void {
    if (this.marksAreFlashes) return this.context.trials.flash(marker.time, [], target);
    if (this.mapping.marks === 'after' && !this.held)
      return this.context.ignore(marker, 'no flash came before it');
    this.mark = target;
    this.flush();
  }

  private readUnlisted(marker: Marker): void {
    const { targetOffset } = this.mapping;
    const code = integerOf(marker.value);
    // A trigger channel returns to 0 between flashes.
    if (code === 0) return;
    const meaning = code && targetOffset ? this.meanings.get(canonical(code - targetOffset)) : undefined;
    const keys = meaning && this.keysOf(meaning);
    if (!keys) return this.context.ignore(marker, 'the marker mapping does not list it');
    this.flush();
    this.mark = true;
    this.flash(marker.time, keys);
  }

  private flash(time: Seconds, keys: readonly number[]): void {
    const target = this.mark ?? this.unmarked;
    this.mark = undefined;
    this.context.trials.flash(time, keys, target);
  }

  private keysOf(meaning: Meaning): readonly number[] | undefined {
    if (meaning.field === 'rows') return keysOfRow(this.keyboard, meaning.position);
    if (meaning.field === 'columns') return keysOfColumn(this.keyboard, meaning.position);
    if (meaning.field === 'keys') return [meaning.position];
    return meaning.field === 'groups' ? meaning.keys : undefined;
  }
}

function requireFit(mapping: MarkerMapping, { rows, columns, symbols }: Keyboard): void {
  const misfit = (what: string): BsmError =>
    new BsmError(
      'invalid-option',
      `The marker mapping ${what}, which does not fit a ${rows} x ${columns} keyboard; give the keyboard that was shown.`,
    );
  const sizes = [
    ['rows', rows],
    ['columns', columns],
    ['keys', symbols.length],
    ['cues', symbols.length],
  ] as const;
  for (const [field, size] of sizes) {
    const listed = mapping[field]?.length ?? size;
    if (listed !== size) throw misfit(`lists ${listed} ${field}`);
  }
  const stray = Object.values(mapping.groups ?? {})
    .flat()
    .find((key) => key >= symbols.length);
  if (stray !== undefined) throw misfit(`lights key ${stray}`);
}

/** A BrainVision file gives `S  7` as the number 7, so that number means the same unless the mapping lists it. */
function meaningsByMarker(mapping: MarkerMapping): Map<string, Meaning> {
  const listed = meaningsOf(mapping).map(([value, meaning]) => [canonical(value), meaning] as const);
  const numbered = listed
    .filter(([marker]) => /^s\d+$/.test(marker))
    .map(([marker, meaning]) => [canonical(marker.slice(1)), meaning] as const);
  return new Map([...numbered, ...listed]);
}
