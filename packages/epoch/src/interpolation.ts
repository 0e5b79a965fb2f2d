/** The samples used for a point between two: this many at or before it, and this many after. */
export const PAST_TAPS = 8;
export const FUTURE_TAPS = 4;

/** Points are placed to within half of one such part of a period. */
const PHASES = 1024;
/** The band that is reproduced to within 1%, as a share of the rate: a little over 12 Hz at 32 Hz. */
const BAND = 0.38;
/** The power allowed for above the band. It keeps the gain there close to 1. */
const NOISE = 1e-3;

const fullStencils = new Array<Float64Array | undefined>(PHASES).fill(undefined);

/** Rounds a share of a period to a phase that `interpolationWeights` knows. */
export function nearestPhase(fraction: number): number {
  return Math.round(fraction * PHASES) / PHASES;
}

/**
 * The weights of samples 1 - past to future for the point `phase` of a period after sample 0. They are the
 * least-squares ones for a band-limited signal. Unlike a windowed sinc they can lean on the past, which
 * shortens the wait, and they suit any number of samples near an edge.
 */
export function interpolationWeights(phase: number, past: number, future: number): Float64Array {
  if (past < PAST_TAPS || future < FUTURE_TAPS) return solveWeights(phase, past, future);
  return (fullStencils[phase * PHASES] ??= solveWeights(phase, past, future));
}

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Scales weights to sum to 1, so that an offset comes through exactly. */
export function normalise(weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Of the assumed signal: the band, a little white noise, and an offset. */
function covariance(lag: number): number {
  return sinc(2 * BAND * lag) + NOISE * sinc(lag) + 1;
}

/** Solves the normal equations by Gauss-Jordan elimination. They are positive definite, so need no pivoting. */
function solveWeights(phase: number, past: number, future: number): Float64Array {
  const size = past + future;
  const equations = Array.from({ length: size }, (_, row) =>
    Float64Array.from({ length: size + 1 }, (_, column) =>
      covariance(row - (column < size ? column : past - 1 + phase)),
    ),
  );
  equations.forEach((pivot, index) => {
    for (const equation of equations) {
      if (equation === pivot) continue;
      const factor = equation[index] / pivot[index];
      for (let column = index; column <= size; column++) equation[column] -= factor * pivot[column];
    }
  });
  return normalise(Float64Array.from(equations, (equation, index) => equation[size] / equation[index]));
}
