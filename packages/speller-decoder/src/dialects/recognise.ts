import { BsmError, type Marker } from '@bsm/core';
import { bciEssentials } from './bci-essentials';
import { bci2000 } from './bci2000';
import { bsm } from './bsm';
import { codes } from './codes';
import type { Dialect, DialectContext, MarkerReader } from './dialect';
import { openvibe } from './openvibe';
import { integerOf, quoted } from './values';

export const DIALECT_NAMES = ['bsm', 'codes', 'bci2000', 'openvibe', 'bci-essentials'] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

export const DIALECTS: Record<DialectName, Dialect> = {
  bsm,
  codes,
  bci2000,
  openvibe,
  'bci-essentials': bciEssentials,
};

/** This many small numbers, with no known sender's marker among them, are plain codes. */
const CODES_TO_RECOGNISE = 4;
const GREATEST_PLAIN_CODE = 64;
/** Unrecognised markers are reported at the first count, and given up on at the second. */
const MARKERS_TO_WARN = 24;
const MARKERS_TO_FAIL = 1000;

function signedDialect(marker: Marker): DialectName | undefined {
  return DIALECT_NAMES.find((name) => DIALECTS[name].isSignature(marker));
}

function looksLikeCodes(markers: readonly Marker[]): boolean {
  const numbers = markers.map(({ value }) => integerOf(value) ?? 0);
  return numbers.filter((code) => code >= 1 && code <= GREATEST_PLAIN_CODE).length >= CODES_TO_RECOGNISE;
}

/**
 * The dialect of a recording's markers; undefined if they fit none, or more than one. `codes` can be read only
 * once its code order is given.
 */
export function recogniseDialect(markers: readonly Marker[]): DialectName | undefined {
  const signed = new Set(markers.map(signedDialect).filter((name) => name !== undefined));
  if (signed.size === 0) return looksLikeCodes(markers) ? 'codes' : undefined;
  return signed.size === 1 ? [...signed][0] : undefined;
}

/** Holds markers back until they show their dialect, and from then on reads that one. */
export class RecognisingReader implements MarkerReader {
  private readonly held: Marker[] = [];
  private reader: MarkerReader | undefined;

  constructor(private readonly context: DialectContext) {}

  read(marker: Marker): void {
    if (this.reader) return this.reader.read(marker);
    this.held.push(marker);
    const name = signedDialect(marker) ?? (looksLikeCodes(this.held) ? 'codes' : undefined);
    if (name) {
      this.reader = DIALECTS[name].createReader(this.context);
      for (const earlier of this.held.splice(0)) this.reader.read(earlier);
    } else if (this.held.length === MARKERS_TO_WARN)
      this.context.onNotice?.({ code: 'ignored-marker', message: this.complaint(), time: marker.time });
    else if (this.held.length === MARKERS_TO_FAIL) throw new BsmError('unknown-dialect', this.complaint());
  }

  flush(): void {
    if (this.held.length > 0) throw new BsmError('unknown-dialect', this.complaint());
    this.reader?.flush?.();
  }

  private complaint(): string {
    const examples = [...new Set(this.held.map(({ value }) => quoted(value)))].slice(0, 4).join(', ');
    return `The markers (${examples}) show no speller's flashes in a known dialect; say what they mean in a marker mapping.`;
  }
}
