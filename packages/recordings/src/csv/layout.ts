import { BsmError, type Hertz } from '@bsm/core';
import { checkLimit } from '../limits';
import { median } from '../time/stamps';
import { DELIMITERS, isBlank, isClock, isMissing, numberIn, splitCells } from './cells';
import { isComment, type Line } from './lines';

export type Content = 'numbers' | 'clock' | 'text' | 'nothing';

export interface Column {
  /** Empty where there is no header. */
  readonly name: string;
  readonly unit: string;
  /** Judged by the first rows. */
  readonly content: Content;
}

export interface Layout {
  readonly delimiter: string;
  readonly columns: readonly Column[];
  readonly hasHeader: boolean;
  /** The number of the first line of data. */
  readonly firstLine: number;
  /** The comments and titles above the table. */
  readonly preamble: string;
  readonly statedRate: Hertz | undefined;
}

const isNumber = (cell: string): boolean => Number.isFinite(numberIn(cell));
const isValue = (cell: string): boolean => !isBlank(cell) && (isNumber(cell) || isMissing(cell));

function most<Item>(items: readonly Item[], test: (item: Item) => boolean): boolean {
  return 2 * items.filter(test).length > items.length;
}

/** A comma comes late in the list because it may be a decimal mark. */
function delimiterOf(body: readonly Line[]): string {
  const splitsNumbers = (delimiter: string): boolean =>
    most(body, ({ text }) => {
      const cells = splitCells(text, delimiter);
      return cells.length > 1 && cells.some(isValue);
    });
  return DELIMITERS.find(splitsNumbers) ?? DELIMITERS[0];
}

function contentOf(cells: readonly (string | undefined)[]): Content {
  const filled = cells.filter((cell): cell is string => !isBlank(cell));
  if (filled.length === 0) return 'nothing';
  if (most(filled, isClock)) return 'clock';
  // A full column with some numbers in it is a channel with faults, to be pointed out rather than left out.
  const share = filled.filter(isValue).length / filled.length;
  return share > (filled.length === cells.length ? 0.1 : 0.5) ? 'numbers' : 'text';
}

/** What the rows well below any title and header look like. */
interface Body {
  readonly delimiter: string;
  readonly contents: readonly Content[];
  /** The columns that have a number in most rows. */
  readonly numeric: readonly number[];
}

function bodyOf(fileName: string, lines: readonly Line[]): Body {
  const delimiter = delimiterOf(lines);
  const rows = lines.map(({ text }) => splitCells(text, delimiter));
  // The upper median, since a last row may be cut off.
  const width = -median(rows.map(({ length }) => -length));
  checkLimit(fileName, 'channels', width);
  const columns = Array.from({ length: width }, (_, column) => rows.map((cells) => cells.at(column)));
  const numeric = columns.flatMap((cells, column) =>
    most(cells, (cell = '') => isValue(cell)) ? [column] : [],
  );
  return { delimiter, contents: columns.map(contentOf), numeric };
}

/** A header may number its columns, as in `time,1,2,3` or pandas' `,0,1,2`. */
function numbersColumns(cells: readonly string[]): boolean {
  const numbered = cells.filter(isNumber).map((cell) => cell.trim());
  const first = numbered[0] === '0' ? 0 : 1;
  return numbered.length > 1 && numbered.every((cell, index) => cell === String(first + index));
}

function isData({ text }: Line, { delimiter, contents, numeric }: Body): boolean {
  const cells = splitCells(text, delimiter);
  if (numbersColumns(cells) && !isNumber(cells[0]) && contents[0] !== 'text') return false;
  return most(numeric, (column) => isValue(cells.at(column) ?? ''));
}

interface Heading {
  readonly number: number;
  readonly cells: readonly string[];
}

/** The line's cells, if it has a word above most columns of numbers. */
function headingOf(line: Line, { delimiter, contents, numeric }: Body): Heading | undefined {
  // NumPy writes its header as a comment.
  const cells = splitCells(line.text.replace(/^#(?=\s*\w)/, ''), delimiter).map((cell) => cell.trim());
  const isNumPyHeader = line.text.startsWith('#') && cells.length === contents.length && delimiter !== ' ';
  if (isComment(line) && !isNumPyHeader) return undefined;
  const numbered = numbersColumns(cells);
  const isName = (column: number): boolean =>
    !isBlank(cells.at(column)) && (numbered || !isNumber(cells[column]));
  return most(numeric, isName) ? { number: line.number, cells } : undefined;
}

const UNIT = /^[([]?(s|ms|sec|seconds|[numµμ]?V|microvolts?|g|-)?[)\]]?$/i;
const STATED_RATE =
  /sampl(?:e|ing)[ _]?(?:rate|frequency)(?: ?[([]Hz[)\]])?[ \t=:,;"]{1,9}(\d+(?:\.\d+)?) ?(kHz)?/i;

function statedRateIn(preamble: string, delimiter: string): Hertz | undefined {
  const stated = STATED_RATE.exec(delimiter === ',' ? preamble : preamble.replace(/(?<=\d),(?=\d)/g, '.'));
  return stated ? Number(stated[1]) * (stated[2] ? 1000 : 1) || undefined : undefined;
}

function columnsOf(fileName: string, body: Body, header?: Heading, units?: Heading): Column[] {
  if (header && body.numeric.some((column) => column >= header.cells.length)) {
    throw new BsmError(
      'invalid-data',
      `Line ${header.number} of ${fileName} names ${header.cells.length} columns, but the rows below have ${body.contents.length}; name every column, and do not use commas both between columns and within numbers.`,
    );
  }
  const length = Math.max(body.contents.length, header?.cells.length ?? 0);
  checkLimit(fileName, 'channels', length);
  return Array.from({ length }, (_, column) => ({
    name: header?.cells.at(column)?.replace(/\s+/g, ' ') ?? '',
    unit: units?.cells.at(column)?.replace(/[()[\]-]/g, '') ?? '',
    content: body.contents.at(column) ?? 'nothing',
  }));
}

/** Works out a table's shape from its first lines. Gives nothing if they hold no table of numbers. */
export function detectLayout(fileName: string, lines: readonly Line[]): Layout | undefined {
  const uncommented = lines.filter((line) => !isComment(line));
  const body = bodyOf(fileName, uncommented.slice(uncommented.length >> 1));
  const firstData = uncommented.find((line) => isData(line, body));
  if (!firstData) return undefined;

  const above = lines.filter(({ number }) => number < firstData.number);
  const headings = above.flatMap((line) => headingOf(line, body) ?? []);
  const lastHeading = headings.at(-1);
  const hasUnits = headings.length > 1 && lastHeading?.cells.every((cell) => UNIT.test(cell));
  const [header, units] = hasUnits ? headings.slice(-2) : [lastHeading];
  const preamble = above.map(({ text }) => text).join('\n');
  return {
    delimiter: body.delimiter,
    columns: columnsOf(fileName, body, header, units),
    hasHeader: header !== undefined,
    firstLine: lastHeading ? lastHeading.number + 1 : firstData.number,
    preamble,
    statedRate: statedRateIn(preamble, body.delimiter),
  };
}
