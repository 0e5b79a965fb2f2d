import type { Matrix } from '@bsm/numerics';
import { z } from 'zod';

export const finiteArraySchema = z
  .instanceof(Float64Array)
  .refine((values) => values.every(Number.isFinite), 'holds NaN or infinite values');

export const matrixSchema = z
  .object({ rows: z.int().nonnegative(), columns: z.int().nonnegative(), data: finiteArraySchema })
  .refine(({ rows, columns, data }) => data.length === rows * columns, 'does not hold rows x columns values');

export function hasShape(a: Matrix, rows: number, columns: number): boolean {
  return a.rows === rows && a.columns === columns;
}
