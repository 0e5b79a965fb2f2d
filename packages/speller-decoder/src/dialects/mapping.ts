import { BsmError } from '@bsm/core';
import { z } from 'zod';
import { MAX_KEYS } from '../keyboard';
import { canonical, quoted } from './values';

type Value = string | number;

/** What the markers of a stimulus program mean. Markers match whatever their type, letter case or spacing. */
export interface MarkerMapping {
  /** The marker that flashes each row, from the top. */
  readonly rows?: readonly Value[];
  /** The marker that flashes each column, from the left. */
  readonly columns?: readonly Value[];
  /** The marker that flashes each single key. */
  readonly keys?: readonly Value[];
  /** Any other flashes: the keys that each marker lights. */
  readonly groups?: Readonly<Record<string, readonly number[]>>;
  /** The marker that cues each key for the next trial. */
  readonly cues?: readonly Value[];
  readonly trialStart?: readonly Value[];
  readonly trialEnd?: readonly Value[];
  /** Marks a flash as a target. In a mapping with no flash markers, it is the flash. */
  readonly target?: readonly Value[];
  readonly nonTarget?: readonly Value[];
  /** Whether those marks come before their flash, as by default, or after it. */
  readonly marks?: 'before' | 'after';
  /** What the program adds to the number of a flash that is a target. */
  readonly targetOffset?: number;
  /** Markers to pass over without a notice. */
  readonly ignore?: readonly Value[];
}

export type Meaning =
  | { readonly field: 'rows' | 'columns' | 'keys' | 'cues'; readonly position: number }
  | { readonly field: 'groups'; readonly keys: readonly number[] }
  | { readonly field: 'trialStart' | 'trialEnd' | 'target' | 'nonTarget' | 'ignore' };

/** Each marker of a mapping, with its meaning. */
export function meaningsOf(mapping: MarkerMapping): [Value, Meaning][] {
  const positional = (['rows', 'columns', 'keys', 'cues'] as const).flatMap((field) =>
    (mapping[field] ?? []).map((value, position): [Value, Meaning] => [value, { field, position }]),
  );
  const groups = Object.entries(mapping.groups ?? {}).map(([value, keys]): [Value, Meaning] => [
    value,
    { field: 'groups', keys: [...new Set(keys)] },
  ]);
  const plain = (['trialStart', 'trialEnd', 'target', 'nonTarget', 'ignore'] as const).flatMap((field) =>
    (mapping[field] ?? []).map((value): [Value, Meaning] => [value, { field }]),
  );
  return [...positional, ...groups, ...plain];
}

export function namesKeys(mapping: MarkerMapping): boolean {
  return meaningsOf(mapping).some(([, { field }]) => ['rows', 'columns', 'keys', 'groups'].includes(field));
}

function faultOf(mapping: MarkerMapping): string | undefined {
  if (!mapping.rows !== !mapping.columns) return 'rows and columns must be given together';
  if (!namesKeys(mapping) && !(mapping.target?.length && mapping.nonTarget?.length))
    return 'it needs rows and columns, keys, groups, or both target and nonTarget';
  const seen = new Set<string>();
  for (const [value] of meaningsOf(mapping)) {
    if (seen.has(canonical(value))) return `the marker ${quoted(value)} has two meanings`;
    seen.add(canonical(value));
  }
  return undefined;
}

const text = z.string().max(256);
const values = z
  .preprocess(
    (given) => (typeof given === 'string' || typeof given === 'number' ? [given] : given),
    z.array(z.union([text, z.number()], { error: 'a marker is a string or a number' })).max(MAX_KEYS),
  )
  .optional();
const fields = {
  rows: values,
  columns: values,
  keys: values,
  groups: z
    .record(
      text,
      z
        .array(
          z
            .int()
            .min(0)
            .max(MAX_KEYS - 1),
        )
        .max(MAX_KEYS),
    )
    .optional(),
  cues: values,
  trialStart: values,
  trialEnd: values,
  target: values,
  nonTarget: values,
  marks: z
    .preprocess(
      (given) => (typeof given === 'string' ? canonical(given) : given),
      z.enum(['before', 'after']),
    )
    .optional(),
  targetOffset: z.int().positive().optional(),
  ignore: values,
};

/** Lets `Trial Start` and `trial_start` stand for `trialStart`, and null for a field left out. */
function withKnownSpelling(json: unknown): unknown {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return json;
  const spell = (name: string): string =>
    Object.keys(fields).find((field) => field.toLowerCase() === name.replace(/[\s_-]/g, '').toLowerCase()) ??
    name;
  const given = Object.entries(json).filter(([, value]) => value !== null);
  // A field spelled in two ways keeps its second spelling, and so is refused instead of overwritten.
  const names = given.map(([name]) => spell(name));
  return Object.fromEntries(
    given.map(([name, value], at) => [names.indexOf(names[at]) < at ? `${name} (again)` : names[at], value]),
  );
}

/** Checks a mapping inside a larger file or message. */
export const markerMappingSchema: z.ZodType<MarkerMapping> = z.preprocess(
  withKnownSpelling,
  z.strictObject(fields).superRefine((mapping, context) => {
    const message = faultOf(mapping);
    if (message) context.addIssue({ code: 'custom', message });
  }),
);

/**
 * Checks the parsed JSON of a mapping file. Where a list has one marker, the marker alone will do.
 *
 * @example
 * parseMarkerMapping({ rows: ['r1', 'r2'], columns: ['c1', 'c2', 'c3'], trialStart: 'go' });
 */
export function parseMarkerMapping(json: unknown): MarkerMapping {
  const { data, error } = markerMappingSchema.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  const place = path.length > 0 ? ` at ${path.join('.')}` : '';
  throw new BsmError(
    'invalid-option',
    `The marker mapping is not valid${place} (${message}); correct it, using only the fields ${Object.keys(fields).join(', ')}.`,
  );
}
