import { Option } from 'commander';

export interface JsonFlag {
  readonly json?: boolean;
}

export function jsonOption(): Option {
  return new Option('--json', 'print JSON');
}

/** Prints a command's result: `value` as JSON if asked for, else the text that `describe` makes. */
export function print({ json }: JsonFlag, value: unknown, describe: () => string): void {
  console.log(json ? JSON.stringify(value) : printable(describe()));
}

/** Names come from files and peers, and must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');
}

/** Aligned columns: the first `textColumns` to the left, the figures to the right. */
export function table(rows: readonly (readonly string[])[], textColumns = 1): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function percent(share: number, digits = 0): string {
  return `${(100 * share).toFixed(digits)}%`;
}
