import { writeFileAtomically } from '@bsm/recordings/node';
import Papa from 'papaparse';

export type CsvRow = Readonly<Record<string, string | number | null>>;

/** What makes a spreadsheet read a cell as a formula, also after leading blanks. */
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

/** Writes a table with a header. The byte-order mark lets spreadsheets read names in any script. */
export async function writeCsv(path: string, rows: readonly CsvRow[]): Promise<void> {
  await writeFileAtomically(path, `\uFEFF${Papa.unparse([...rows], { escapeFormulae: FORMULA_START })}\r\n`);
}
