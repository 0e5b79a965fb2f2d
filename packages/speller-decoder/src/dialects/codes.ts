import { BsmError, type CodeOrder, type Marker } from '@bsm/core';
import { isCode, keysOfCode } from '../keyboard';
import type { Dialect, DialectContext } from './dialect';
import { integerOf } from './values';

/** Writes the flash that a row or column code stands for. */
export function writeCode(
  { trials, keyboard, ignore }: DialectContext,
  marker: Marker,
  codeOrder: CodeOrder,
  target?: boolean,
): void {
  const { rows, columns } = keyboard;
  const code = integerOf(marker.value) ?? NaN;
  if (isCode(keyboard, code)) trials.flash(marker.time, keysOfCode(keyboard, code, codeOrder), target);
  else ignore(marker, `a ${rows} x ${columns} keyboard has codes 1 to ${rows + columns}`);
}

/** Plain row and column numbers. */
export const codes: Dialect = {
  // Any program may send a small number.
  isSignature: () => false,
  createReader(context) {
    const { codeOrder } = context;
    if (!codeOrder)
      throw new BsmError(
        'ambiguous',
        'The markers are plain codes, which do not say whether 1 is the top row or the left column; set the code order to rows-first or columns-first.',
      );
    return {
      read(marker: Marker): void {
        // A trigger channel returns to 0 between flashes.
        if (integerOf(marker.value) !== 0) writeCode(context, marker, codeOrder);
      },
    };
  },
};
