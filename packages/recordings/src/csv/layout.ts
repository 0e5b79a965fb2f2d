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
  if (most(filled, isValue)) return 'numbers';
  return most(filled, isClock) ? 'clock' : 'text';
}

/** A header that numbers its columns after some names, as in `time,1,2,3` or pandas' `,0,1,2`. */
function numbersColumns(cells: readonly string[]): boolean {
  const numbered = cells.filter(isNumber).map((cell) => cell.trim());
  const first = numbered[0] === '0' ? 0 : 1;
  return numbered.length > 1 && numbered.every((cell, index) => cell === String(first + index));
}

const UNIT = /^[([]?(s|ms|sec|seconds|[numµμ]?V|microvolts?|g|-)?[)\]]?$/i;

function statedRateIn(preamble: string): Hertz | undefined {
  const stated =
    /sampl(?:e|ing)[ _]?(?:rate|frequency)(?: ?[([]Hz[)\]])?[ \t=:,;"]{1,9}(\d+(?:\.\d+)?) ?(kHz)?/i.exec(
      preamble,
    );
  return stated ? Number(stated[1]) * (stated[2] ? 1000 : 1) || undefined : undefined;
}

/** Works out a table's shape from its first lines. Gives nothing if they hold no table of numbers. */
export function detectLayout(fileName: string, lines: readonly Line[]): Layout | undefined {
  const uncommented = lines.filter((line) => !isComment(line));
  // Titles and the header are taken to lie in the first half.
  const body = uncommented.slice(uncommented.length >> 1);
  const delimiter = delimiterOf(body);
  const cellsOf = ({ text }: Line): string[] => splitCells(text, delimiter);
  const rows = body.map(cellsOf);
  const bodyWidth = -median(rows.map(({ length }) => -length));
  checkLimit(fileName, 'channels', bodyWidth);
  const contents = Array.from({ length: bodyWidth }, (_, column) =>
    contentOf(rows.map((cells) => cells.at(column))),
  );
  const numeric = contents.flatMap((content, column) =>
    content === 'numbers' && most(rows, (cells) => !isBlank(cells.at(column))) ? [column] : [],
  );
  const looksLikeData = (line: Line): boolean => {
    const cells = cellsOf(line);
    if (numbersColumns(cells) && !isNumber(cells[0]) && contents[0] === 'numbers') return false;
    return most(numeric, (column) => isValue(cells.at(column) ?? ''));
  };
  const firstData = uncommented.find(looksLikeData);
  if (!firstData) return undefined;

  // NumPy writes its header as a comment.
  const above = lines
    .filter(({ number }) => number < firstData.number)
    .map((line) => ({
      line,
      cells: splitCells(line.text.replace(/^#(?=\s*\w)/, ''), delimiter).map((cell) => cell.trim()),
    }));
  const named = above.filter(
    ({ line, cells }) =>
      (!isComment(line) || (line.text.startsWith('#') && cells.length === bodyWidth && delimiter !== ' ')) &&
      most(
        numeric,
        (column) => !isBlank(cells.at(column)) && (!isNumber(cells[column]) || numbersColumns(cells)),
      ),
  );
  const units =
    named.length > 1 && named.at(-1)?.cells.every((cell) => UNIT.test(cell)) ? named.pop() : undefined;
  const header = named.at(-1);
  const headerEnd = (units ?? header)?.line.number;
  const preamble = above.map(({ line }) => line.text).join('\n');
  const width = Math.max(bodyWidth, header?.cells.length ?? 0);
  checkLimit(fileName, 'channels', width);
  if (header && numeric.some((column) => column >= header.cells.length)) {
    throw new BsmError(
      'invalid-data',
      `Line ${header.line.number} of ${fileName} names ${header.cells.length} columns, but the rows below have ${bodyWidth}; name every column, and do not use commas both between columns and within numbers.`,
    );
  }
  return {
    delimiter,
    columns: Array.from({ length: width }, (_, column) => ({
      name: header?.cells.at(column)?.replace(/\s+/g, ' ') ?? '',
      unit: units?.cells.at(column)?.replace(/[()[\]-]/g, '') ?? '',
      content: contents.at(column) ?? 'nothing',
    })),
    hasHeader: header !== undefined,
    firstLine: headerEnd === undefined ? firstData.number : headerEnd + 1,
    preamble,
    statedRate: statedRateIn(preamble),
  };
}
