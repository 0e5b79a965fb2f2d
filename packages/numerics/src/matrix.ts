/** Plain data, so that it can be stored and sent to a worker. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** [row][column], flat. */
  readonly data: Float64Array;
}

/** Wraps `data` without copying; zeros by default. */
export function matrix(
  rows: number,
  columns: number,
  data: Float64Array = new Float64Array(rows * columns),
): Matrix {
  return { rows, columns, data };
}

export function tabulate(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const result = matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.data[i * columns + j] = entry(i, j);
  return result;
}

export function identity(size: number): Matrix {
  return tabulate(size, size, (i, j) => (i === j ? 1 : 0));
}

/** A view of one row. */
export function row({ columns, data }: Matrix, index: number): Float64Array {
  return data.subarray(index * columns, (index + 1) * columns);
}

export function transpose(a: Matrix): Matrix {
  return tabulate(a.columns, a.rows, (i, j) => a.data[j * a.columns + i]);
}

export function trace(a: Matrix): number {
  let total = 0;
  for (let i = 0; i < a.rows; i++) total += a.data[i * a.columns + i];
  return total;
}

/** The given rows and columns, in the given order; every column by default. */
export function submatrix(a: Matrix, rows: readonly number[], columns?: readonly number[]): Matrix {
  return tabulate(
    rows.length,
    columns?.length ?? a.columns,
    (i, j) => a.data[rows[i] * a.columns + (columns?.[j] ?? j)],
  );
}

/** A B. Four columns are summed at once, since models take this product for every epoch. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  const { rows, columns: inner, data: left } = a;
  const { columns, data: right } = b;
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    let j = 0;
    for (; j + 3 < columns; j += 4) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      for (let k = 0, at = j; k < inner; k++, at += columns) {
        const factor = left[i * inner + k];
        first += factor * right[at];
        second += factor * right[at + 1];
        third += factor * right[at + 2];
        fourth += factor * right[at + 3];
      }
      data[i * columns + j] = first;
      data[i * columns + j + 1] = second;
      data[i * columns + j + 2] = third;
      data[i * columns + j + 3] = fourth;
    }
    for (; j < columns; j++) {
      for (let k = 0; k < inner; k++) data[i * columns + j] += left[i * inner + k] * right[k * columns + j];
    }
  }
  return { rows, columns, data };
}

/** A Bᵀ */
export function multiplyTransposed(a: Matrix, b: Matrix): Matrix {
  const { rows, columns: inner, data: left } = a;
  const { rows: columns, data: right } = b;
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let total = 0;
      for (let k = 0; k < inner; k++) total += left[i * inner + k] * right[j * inner + k];
      data[i * columns + j] = total;
    }
  }
  return { rows, columns, data };
}

/** W C Wᵀ: the covariance C after the linear map W. */
export function congruence(w: Matrix, c: Matrix): Matrix {
  return multiplyTransposed(multiply(w, c), w);
}

/** (1 - share) A + share (tr A / n) I */
export function shrink(a: Matrix, share: number): Matrix {
  const level = (share * trace(a)) / a.rows;
  return tabulate(a.rows, a.rows, (i, j) => (1 - share) * a.data[i * a.rows + j] + (i === j ? level : 0));
}
