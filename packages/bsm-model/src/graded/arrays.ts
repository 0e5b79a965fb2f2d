import { type Matrix, addScaled, dot, matrix, multiplyTransposed, tabulate, transpose } from '@bsm/numerics';

/** Σ factor · matrix, over one or more matrices of the same shape. */
export function combine(...terms: readonly (readonly [factor: number, matrix: Matrix])[]): Matrix {
  const [, { rows, columns }] = terms[0];
  const total = matrix(rows, columns);
  for (const [factor, { data }] of terms) addScaled(total.data, data, factor);
  return total;
}

/** The sum of the products of corresponding entries. */
export function inner(a: Matrix, b: Matrix): number {
  return dot(a.data, b.data);
}

export function mapEntries(a: Matrix, map: (value: number, index: number) => number): Matrix {
  const result = matrix(a.rows, a.columns);
  for (let i = 0; i < a.data.length; i++) result.data[i] = map(a.data[i], i);
  return result;
}

/** A Aᵀ */
export function rowScatter(a: Matrix): Matrix {
  return multiplyTransposed(a, a);
}

/** Aᵀ A */
export function columnScatter(a: Matrix): Matrix {
  return rowScatter(transpose(a));
}

export function firstRows(a: Matrix, count: number): Matrix {
  const rows = Math.min(count, a.rows);
  return matrix(rows, a.columns, a.data.slice(0, rows * a.columns));
}

/** The matrix that delays a curve by a number of samples, whole or not, by windowed sinc interpolation. */
export function delayMatrix(length: number, samples: number): Matrix {
  const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  const reach = 4;
  return tabulate(length, length, (to, from) => {
    const distance = to - samples - from;
    return Math.abs(distance) < reach ? sinc(distance) * sinc(distance / reach) : 0;
  });
}

/**
 * The sums of products of `length` entries of each row of A, from column `offset`, with the first `length` of each
 * row. Nearly all of a fit's time goes here, so it takes two rows of each at once, which halves the reads.
 */
export function laggedProducts({ rows, columns, data }: Matrix, offset: number, length: number): Matrix {
  const result = new Float64Array(rows * rows);
  for (let i = 0; i < rows; i += 2) {
    const nextI = Math.min(i + 1, rows - 1);
    for (let j = 0; j < rows; j += 2) {
      const nextJ = Math.min(j + 1, rows - 1);
      const late = i * columns + offset;
      const nextLate = nextI * columns + offset;
      const early = j * columns;
      const nextEarly = nextJ * columns;
      let topLeft = 0;
      let topRight = 0;
      let bottomLeft = 0;
      let bottomRight = 0;
      for (let k = 0; k < length; k++) {
        const top = data[late + k];
        const bottom = data[nextLate + k];
        const left = data[early + k];
        const right = data[nextEarly + k];
        topLeft += top * left;
        topRight += top * right;
        bottomLeft += bottom * left;
        bottomRight += bottom * right;
      }
      result[i * rows + j] = topLeft;
      result[i * rows + nextJ] = topRight;
      result[nextI * rows + j] = bottomLeft;
      result[nextI * rows + nextJ] = bottomRight;
    }
  }
  return matrix(rows, rows, result);
}

/** A x, four rows at once. */
export function timesVector({ rows, columns, data }: Matrix, x: Float64Array): Float64Array {
  const result = new Float64Array(rows);
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let k = 0, at = i * columns; k < columns; k++, at++) {
      const factor = x[k];
      first += factor * data[at];
      second += factor * data[at + columns];
      third += factor * data[at + 2 * columns];
      fourth += factor * data[at + 3 * columns];
    }
    result[i] = first;
    result[i + 1] = second;
    result[i + 2] = third;
    result[i + 3] = fourth;
  }
  for (; i < rows; i++) result[i] = dot(x, data.subarray(i * columns));
  return result;
}
