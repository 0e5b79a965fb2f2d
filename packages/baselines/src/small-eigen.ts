/**
 * The symmetric eigenproblem for many small matrices of one size: Householder reduction, then implicit QR steps
 * with Wilkinson's shift. Unlike `symmetricEigen` it allocates nothing per matrix and can skip the vectors.
 */
export class SmallEigen {
  /** In no particular order. */
  readonly values: Float64Array;
  /** One unit eigenvector in each row. */
  readonly vectors: Float64Array;
  private readonly offDiagonal: Float64Array;
  private readonly reflector: Float64Array;
  private readonly work: Float64Array;

  constructor(private readonly size: number) {
    this.values = new Float64Array(size);
    this.vectors = new Float64Array(size * size);
    this.offDiagonal = new Float64Array(size);
    this.reflector = new Float64Array(size);
    this.work = new Float64Array(size);
  }

  /** Reads and destroys the lower triangle of `a`. */
  solve(a: Float64Array, withVectors: boolean): void {
    const { size, values, vectors } = this;
    if (withVectors) {
      vectors.fill(0);
      for (let i = 0; i < size; i++) vectors[i * size + i] = 1;
    }
    for (let row = size - 1; row > 0; row--) this.reduceRow(a, row, withVectors);
    for (let i = 0; i < size; i++) values[i] = a[i * size + i];

    // Two or three steps settle each value; the limit only ends a search among NaNs.
    for (let last = size - 1, steps = 0; last > 0 && steps < 30 * size;) {
      let first = last;
      while (first > 0 && !this.splitsAfter(first - 1)) first--;
      if (first === last) last--;
      else {
        this.chaseBulge(first, last, withVectors);
        steps++;
      }
    }
  }

  private splitsAfter(index: number): boolean {
    const scale = Math.abs(this.values[index]) + Math.abs(this.values[index + 1]);
    return Math.abs(this.offDiagonal[index]) <= Number.EPSILON * scale;
  }

  /** Zeroes `row` left of its subdiagonal by the reflection I - v vᵀ, applied on both sides of the leading block. */
  private reduceRow(a: Float64Array, row: number, withVectors: boolean): void {
    const { size, reflector: v, work: w } = this;
    let squares = 0;
    for (let i = 0; i < row; i++) squares += (v[i] = a[row * size + i]) * v[i];
    const pivot = v[row - 1];
    const length = pivot > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    this.offDiagonal[row - 1] = length;
    if (squares < 1e-280) return;
    v[row - 1] -= length;
    const scale = 1 / Math.sqrt(squares - pivot * length);
    for (let i = 0; i < row; i++) v[i] *= scale;

    // With w = A v - (vᵀA v / 2) v, the block becomes A - v wᵀ - w vᵀ.
    for (let i = 0; i < row; i++) {
      let total = a[i * size + i] * v[i];
      for (let j = 0; j < i; j++) {
        total += a[i * size + j] * v[j];
        w[j] += a[i * size + j] * v[i];
      }
      w[i] = total;
    }
    let half = 0;
    for (let i = 0; i < row; i++) half += (v[i] * w[i]) / 2;
    for (let i = 0; i < row; i++) {
      w[i] -= half * v[i];
      for (let j = 0; j <= i; j++) a[i * size + j] -= v[i] * w[j] + w[i] * v[j];
    }
    if (withVectors) this.reflectVectors(row);
  }

  private reflectVectors(rows: number): void {
    const { size, vectors, reflector } = this;
    for (let column = 0; column < size; column++) {
      let total = 0;
      for (let i = 0; i < rows; i++) total += reflector[i] * vectors[i * size + column];
      for (let i = 0; i < rows; i++) vectors[i * size + column] -= total * reflector[i];
    }
  }

  /** One shifted QR step on the unreduced block from `first` to `last`. */
  private chaseBulge(first: number, last: number, withVectors: boolean): void {
    const { values: d, offDiagonal: e } = this;
    const gap = (d[last - 1] - d[last]) / 2;
    const coupling = e[last - 1] * e[last - 1];
    const shift = d[last] - coupling / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + coupling));
    let lead = d[first] - shift;
    let bulge = e[first];
    for (let k = first; k < last; k++) {
      const radius = Math.sqrt(lead * lead + bulge * bulge);
      if (radius === 0) return;
      const cosine = lead / radius;
      const sine = bulge / radius;
      if (k > first) e[k - 1] = radius;
      const mixed = (d[k + 1] - d[k]) * sine + 2 * cosine * e[k];
      d[k] += sine * mixed;
      d[k + 1] -= sine * mixed;
      lead = e[k] = cosine * mixed - e[k];
      if (k + 1 < last) {
        bulge = sine * e[k + 1];
        e[k + 1] *= cosine;
      }
      if (withVectors) this.rotateVectors(k, cosine, sine);
    }
  }

  private rotateVectors(row: number, cosine: number, sine: number): void {
    const { size, vectors } = this;
    for (let at = row * size; at < (row + 1) * size; at++) {
      const upper = vectors[at];
      const lower = vectors[at + size];
      vectors[at] = cosine * upper + sine * lower;
      vectors[at + size] = cosine * lower - sine * upper;
    }
  }
}
