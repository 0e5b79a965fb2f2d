import { BsmError } from '@bsm/core';
import { quote } from '../faults';
import type { Source } from '../io/source';
import { isBlank, isMissing, numberIn, splitCells } from './cells';
import type { Layout } from './layout';
import { isComment, type Line, lineBlocks } from './lines';
import type { PlacedColumn, Roles } from './roles';

export interface Table {
  readonly source: Source;
  readonly encoding: string;
  readonly layout: Layout;
  readonly roles: Roles;
}

export interface Row {
  readonly line: Line;
  readonly cells: readonly string[];
  /** Some programs give an event a row of its own, with a time and no samples. */
  readonly isSample: boolean;
}

/** The rows of data. A last row that was cut off is left out, and reported to `onCutOff`. */
export async function* rowBlocks(table: Table, onCutOff?: (line: Line) => void): AsyncGenerator<Row[]> {
  const { source, layout, roles } = table;
  const needed = Math.max(roles.time?.index ?? 0, ...roles.channels.map(({ index }) => index)) + 1;
  const misshapen = ({ line, cells }: Row): BsmError =>
    new BsmError(
      'invalid-data',
      `Line ${line.number} of ${source.name} has ${cells.length} cells where the table has ${layout.columns.length} columns; correct or remove that line.`,
    );

  let short: Row | undefined;
  for await (const lines of lineBlocks(source, table.encoding)) {
    const rows: Row[] = [];
    for (const line of lines) {
      if (line.number < layout.firstLine) continue;
      const cells = splitCells(line.text, layout.delimiter);
      // A row of data may start with a spreadsheet's #DIV/0!, or with a marker such as #3.
      if (isComment(line) && (cells.length < needed || cells.every((cell) => Number.isNaN(numberIn(cell)))))
        continue;
      if (short) throw misshapen(short);
      const isSample = !roles.time || !roles.channels.every(({ index }) => isBlank(cells.at(index)));
      const row = { line, cells, isSample };
      if (!cells.slice(layout.columns.length).every(isBlank)) throw misshapen(row);
      if (cells.length < needed) short = row;
      else rows.push(row);
    }
    yield rows;
  }
  if (short) onCutOff?.(short.line);
}

export function unreadableCell(
  fileName: string,
  { line, cells }: Row,
  column: PlacedColumn,
  wanted: string,
): BsmError {
  const name = column.name ? quote(column.name) : column.index + 1;
  return new BsmError(
    'invalid-data',
    `Line ${line.number} of ${fileName} has ${quote(cells[column.index].trim())} in column ${name}; write ${wanted} there, or remove the line.`,
  );
}

/** The number in a cell, or NaN where it is marked as missing. */
export function valueIn(fileName: string, row: Row, column: PlacedColumn): number {
  const cell = row.cells[column.index];
  const value = numberIn(cell);
  if (!Number.isNaN(value) || isMissing(cell)) return value;
  throw unreadableCell(fileName, row, column, 'a plain number, with no unit or thousands separator,');
}
