/** The prior of a response's coefficients across channels: shaped by the noise covariance Σ, or independent. */
export type CoefficientPrior = 'shaped' | 'independent';

const MAX_JACOBI_SWEEPS = 30;

/**
 * Σ, with scales σ and one common correlation η, split into directions in which both the noise and the coefficients
 * are independent. It is updated in place, because the sampler does so several times in each sweep.
 */
export class SpatialNoise {
  /** W, one direction in each row, with W Σ Wᵀ = I. */
  readonly whitener: Float64Array;
  /** A coefficient's prior variance in each direction. */
  readonly priorVariances: Float64Array;
  /** log |Σ| */
  logDeterminant = 0;
  private readonly covariance: Float64Array;

  constructor(
    readonly width: number,
    private readonly prior: CoefficientPrior,
  ) {
    this.whitener = new Float64Array(width * width);
    this.priorVariances = new Float64Array(width).fill(1);
    this.covariance = new Float64Array(width * width);
  }

  set(scales: Float64Array, eta: number): this {
    let product = correlationDeterminant(this.width, eta);
    for (let e = 0; e < this.width; e++) product *= scales[e] * scales[e];
    this.logDeterminant = Math.log(product);
    if (this.prior === 'shaped') this.whitenSymmetrically(scales, eta);
    else this.whitenByEigenvectors(scales, eta);
    return this;
  }

  /** The correlation matrix has the eigenvalue 1 + (E - 1) η along the ones, and 1 - η across them. */
  private whitenSymmetrically(scales: Float64Array, eta: number): void {
    const { width, whitener } = this;
    const across = 1 / Math.sqrt(1 - eta);
    const along = (1 / Math.sqrt(1 + (width - 1) * eta) - across) / width;
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < width; j++)
        whitener[i * width + j] = (i === j ? across + along : along) / scales[j];
    }
  }

  private whitenByEigenvectors(scales: Float64Array, eta: number): void {
    const { width, whitener, covariance } = this;
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < width; j++) {
        covariance[i * width + j] = scales[i] * scales[j] * (i === j ? 1 : eta);
        whitener[i * width + j] = i === j ? 1 : 0;
      }
    }
    diagonalise(covariance, whitener, width);
    for (let i = 0; i < width; i++) {
      this.priorVariances[i] = 1 / covariance[i * width + i];
      for (let j = 0; j < width; j++) whitener[i * width + j] *= Math.sqrt(this.priorVariances[i]);
    }
  }
}

export function correlationDeterminant(width: number, eta: number): number {
  let determinant = 1 + (width - 1) * eta;
  for (let e = 1; e < width; e++) determinant *= 1 - eta;
  return determinant;
}

/** Jacobi's method, in place and with no allocation: two channels take one rotation. */
function diagonalise(a: Float64Array, vectors: Float64Array, size: number): void {
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_JACOBI_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const coupling = a[p * size + q];
        if (coupling * coupling < 1e-26 * a[p * size + p] * a[q * size + q]) continue;
        const gap = (a[q * size + q] - a[p * size + p]) / (2 * coupling);
        const tangent = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(gap * gap + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        const sine = tangent * cosine;
        for (let k = 0; k < size; k++) rotate(a, p * size + k, q * size + k, cosine, sine);
        for (let k = 0; k < size; k++) rotate(a, k * size + p, k * size + q, cosine, sine);
        for (let k = 0; k < size; k++) rotate(vectors, p * size + k, q * size + k, cosine, sine);
        rotated = true;
      }
    }
  }
}

function rotate(values: Float64Array, first: number, second: number, cosine: number, sine: number): void {
  const before = values[first];
  values[first] = cosine * before - sine * values[second];
  values[second] = sine * before + cosine * values[second];
}
