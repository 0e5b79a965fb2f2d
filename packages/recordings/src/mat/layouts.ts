import { BsmError, type SpellerSetup } from '@bsm/core';
import { checkChannelCount } from '../faults';
import { distinctNames } from '../signal';
import type { MatNumbers, MatStruct, MatValue } from './parse';

export interface Run {
  readonly length: number;
  readonly value: (sample: number, channel: number) => number;
  /** 0 between flashes. */
  readonly code: (sample: number) => number;
  readonly isTarget: (sample: number) => boolean;
}

/** What a data set's variables mean. */
export interface Layout {
  readonly name: string;
  readonly channels: readonly string[];
  readonly runs: readonly Run[];
  readonly setup: SpellerSetup;
}

/** All three sets share these, and their files do not state them. */
export const RATE = 256;
export const CODES = 12;

/** The structs in a struct array, or in a cell array of them. */
function structsOf(value: MatValue | undefined): readonly MatStruct[] {
  if (value?.kind === 'cells') return value.cells.flatMap(structsOf);
  return value?.kind === 'structs' ? value.structs : [];
}

function linesOf(value: MatValue | undefined): readonly string[] {
  if (value?.kind === 'cells') return value.cells.flatMap(linesOf);
  return value?.kind === 'text' ? value.lines : [];
}

function numbersOf(value: MatValue | undefined): MatNumbers | undefined {
  return value?.kind === 'numbers' ? value : undefined;
}

/** A struct `sN` with `train` and `test`, whose 11 rows are time, 8 channels, code and target flag. */
export function bnci2015(variables: MatStruct): Layout | undefined {
  const rows = 11;
  const runs = [...variables.values()]
    .flatMap(structsOf)
    .flatMap((person) => [person.get('train'), person.get('test')].map(numbersOf))
    .flatMap((matrix): Run[] => {
      if (matrix?.rows !== rows) return [];
      const { at } = matrix.values;
      return [
        {
          length: matrix.columns,
          value: (sample, channel) => at(sample * rows + 1 + channel),
          code: (sample) => at(sample * rows + 9),
          isTarget: (sample) => at(sample * rows + 10) === 1,
        },
      ];
    });
  if (runs.length === 0) return undefined;
  return {
    name: 'BNCI 2015-003',
    channels: ['Fz', 'Cz', 'P3', 'Pz', 'P4', 'PO7', 'Oz', 'PO8'],
    runs,
    setup: { codeOrder: 'columns-first', sequencesPerTrial: 15 },
  };
}

function run2014(fileName: string, struct: MatStruct, width: number): Run {
  const [signal, classes, codes] = ['X', 'y', 'y_stim'].map((field) => numbersOf(struct.get(field)));
  const length = signal?.rows;
  if (
    signal?.columns !== width ||
    !classes ||
    !codes ||
    classes.values.length !== length ||
    codes.values.length !== length
  ) {
    throw new BsmError(
      'invalid-data',
      `In ${fileName}, X must be samples x ${width} channels, with one y and y_stim for each sample; fetch the original file again.`,
    );
  }
  return {
    length,
    value: (sample, channel) => signal.values.at(channel * length + sample),
    code: codes.values.at,
    isTarget: (sample) => classes.values.at(sample) === 2,
  };
}

function flashCount({ length, code }: Run): number {
  let count = 0;
  for (let sample = 0; sample < length; sample++) {
    if (code(sample) !== 0 && (sample === 0 || code(sample) !== code(sample - 1))) count++;
  }
  return count;
}

/** `trial` lists where the characters start, and each has as many sequences as the next. */
function sequencesPerTrial(structs: readonly MatStruct[], runs: readonly Run[]): number | undefined {
  const trials = structs.reduce(
    (count, struct) => count + (numbersOf(struct.get('trial'))?.values.length ?? 0),
    0,
  );
  const sequences = runs.reduce((count, run) => count + flashCount(run), 0) / CODES / trials;
  return Number.isInteger(sequences) && sequences > 0 ? sequences : undefined;
}

/**
 * `data` is one struct (2014-008) or one for each session (2014-009), with `X` (samples x channels), `y` (1
 * non-target, 2 target), `y_stim` (codes), `classes_stim` (their names), `trial` and `channels`.
 */
export function bnci2014(fileName: string, variables: MatStruct): Layout | undefined {
  const structs = structsOf(variables.get('data'));
  const first = structs.at(0);
  const signal = numbersOf(first?.get('X'));
  if (!signal || !first?.has('y_stim')) return undefined;
  const width = checkChannelCount(fileName, signal.columns);
  const labels = linesOf(first.get('channels'));
  const runs = structs.map((struct) => run2014(fileName, struct, width));
  const [firstCode = ''] = linesOf(first.get('classes_stim'));
  const codeOrder = /row/i.test(firstCode)
    ? 'rows-first'
    : /col/i.test(firstCode)
      ? 'columns-first'
      : undefined;
  const sequences = sequencesPerTrial(structs, runs);
  return {
    name: 'BNCI 2014-008 or 2014-009',
    channels: distinctNames(Array.from({ length: width }, (_, channel) => labels.at(channel))),
    runs,
    setup: { ...(codeOrder && { codeOrder }), ...(sequences && { sequencesPerTrial: sequences }) },
  };
}
