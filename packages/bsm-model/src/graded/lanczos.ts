import { addScaled, dot, symmetricEigen, tabulate } from '@bsm/numerics';

/** Enough for an error of about 1% at the condition numbers that shrinkage leaves. */
const STEPS = 20;

/** A remainder this small against the diagonal means that the Krylov space is complete. */
const BREAKDOWN = 1e-10;

/**
 * A^(-½) b for a positive definite A, from products with A alone (the Lanczos method). That spares a full
 * eigendecomposition.
 */
export function inverseRootTimes(
  times: (vector: Float64Array) => Float64Array,
  b: Float64Array,
): Float64Array {
  const result = new Float64Array(b.length);
  const norm = Math.sqrt(dot(b, b));
  if (norm === 0) return result;

  const basis: Float64Array[] = [];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  let vector = scaled(b, 1 / norm);
  while (basis.length < Math.min(STEPS, b.length)) {
    basis.push(vector);
    const rest = times(vector);
    const along = dot(rest, vector);
    for (const earlier of basis.slice(-2)) addScaled(rest, earlier, -dot(rest, earlier));
    const across = Math.sqrt(dot(rest, rest));
    diagonal.push(along);
    offDiagonal.push(across);
    if (across <= BREAKDOWN * along) break;
    vector = scaled(rest, 1 / across);
  }

  const size = basis.length;
  const { values, vectors } = symmetricEigen(
    tabulate(size, size, (i, j) =>
      i === j ? diagonal[i] : Math.abs(i - j) === 1 ? offDiagonal[Math.min(i, j)] : 0,
    ),
  );
  const weights = values.map((value, mode) => (norm * vectors.data[mode * size]) / Math.sqrt(value));
  basis.forEach((direction, step) => {
    const coefficient = weights.reduce(
      (total, weight, mode) => total + weight * vectors.data[mode * size + step],
      0,
    );
    addScaled(result, direction, coefficient);
  });
  return result;
}

function scaled(vector: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(vector.length);
  addScaled(result, vector, factor);
  return result;
}
