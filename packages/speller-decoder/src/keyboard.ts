import { BsmError, type CodeOrder, type Keyboard } from '@bsm/core';
import { z } from 'zod';
import { graphemes } from './text';

export const MAX_KEYS = 1024;
export const MAX_SYMBOL_LENGTH = 64;

/** Checks a keyboard that comes from a file or a message. */
export const keyboardSchema: z.ZodType<Keyboard> = z
  .object({
    rows: z.int().min(1).max(MAX_KEYS),
    columns: z.int().min(1).max(MAX_KEYS),
    symbols: z.array(z.string().max(MAX_SYMBOL_LENGTH)).min(2).max(MAX_KEYS),
  })
  .refine(({ rows, columns, symbols }) => symbols.length === rows * columns, {
    error: 'there must be rows x columns symbols',
  });

/** The 6 x 6 keyboard of most public recordings. */
export const DEFAULT_KEYBOARD: Keyboard = Object.freeze({
  rows: 6,
  columns: 6,
  symbols: Object.freeze([...'ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789_']),
});

/**
 * Reads a keyboard written row by row, with `/` between rows. A key is one character or a command in angle
 * brackets; the key that types a slash is `<slash>`.
 *
 * @example
 * parseKeyboard('ABC/DE<backspace>'); // 2 rows, 3 columns
 */
export function parseKeyboard(layout: string): Keyboard {
  const rows = layout.normalize('NFC').split('/').map(splitSymbols);
  const columns = rows[0].length;
  const uneven = rows.findIndex((row) => row.length !== columns);
  if (uneven >= 0)
    throw new BsmError(
      'invalid-option',
      `Row ${uneven + 1} of the keyboard has ${rows[uneven].length} keys and row 1 has ${columns}; make the rows equally long, filling gaps with <none>.`,
    );
  const symbols = rows.flat();
  if (symbols.length < 2 || symbols.length > MAX_KEYS)
    throw new BsmError(
      'invalid-option',
      `A keyboard needs from 2 to ${MAX_KEYS} keys, not ${symbols.length}; write it row by row, as in ABC/DEF.`,
    );
  return { rows: rows.length, columns, symbols };
}

function splitSymbols(row: string): string[] {
  // Splitting on a captured pattern puts the commands at the odd positions.
  return row
    .split(/(<[a-z][a-z0-9-]{1,30}>)/i)
    .flatMap((part, position) => (position % 2 === 1 ? [part.toLowerCase()] : graphemes(part)));
}

/** Returns `keyboard`, or throws unless its shape and symbols agree. */
export function requireKeyboard(keyboard: Keyboard): Keyboard {
  if (keyboardSchema.safeParse(keyboard).success) return keyboard;
  throw new BsmError(
    'invalid-option',
    `A keyboard needs rows x columns symbols, from 2 to ${MAX_KEYS} of them; make it with parseKeyboard.`,
  );
}

export function keysOfRow({ columns }: Keyboard, row: number): number[] {
  return Array.from({ length: columns }, (_, column) => row * columns + column);
}

export function keysOfColumn({ rows, columns }: Keyboard, column: number): number[] {
  return Array.from({ length: rows }, (_, row) => row * columns + column);
}

export function isCode({ rows, columns }: Keyboard, code: number): boolean {
  return Number.isInteger(code) && code >= 1 && code <= rows + columns;
}

/**
 * The keys that a stimulus code lights. Codes run from 1 to rows + columns.
 *
 * @example
 * keysOfCode(DEFAULT_KEYBOARD, 7, 'rows-first'); // the left column: [0, 6, 12, 18, 24, 30]
 */
export function keysOfCode(keyboard: Keyboard, code: number, codeOrder: CodeOrder): number[] {
  const { rows, columns } = keyboard;
  if (!isCode(keyboard, code))
    throw new BsmError(
      'invalid-data',
      `A ${rows} x ${columns} keyboard has stimulus codes 1 to ${rows + columns}, not ${code}; give the keyboard that was shown.`,
    );
  if (codeOrder === 'rows-first')
    return code <= rows ? keysOfRow(keyboard, code - 1) : keysOfColumn(keyboard, code - 1 - rows);
  if (codeOrder === 'columns-first')
    return code <= columns ? keysOfColumn(keyboard, code - 1) : keysOfRow(keyboard, code - 1 - columns);
  throw new BsmError(
    'invalid-option',
    `The code order must be rows-first or columns-first, not ${String(codeOrder)}.`,
  );
}
