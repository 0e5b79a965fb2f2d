/** The samples used for a point between two: this many at or before it, and this many after. */
export const PAST_TAPS = 8;
export const FUTURE_TAPS = 4;

const PHASES = 1024;
/** Points are placed to within this share of a period. */
export const PRECISION = 0.5 / PHASES;
/** The band that is reproduced to within 1%, as a share of the rate: a little over 12 Hz at 32 Hz. */
const BAND = 0.385;
/** EEG has most of its power in offset and drift: this many times as much, within this share of the rate. */
const DRIFT_POWER = 30;
const DRIFT_BAND = 0.03;
/** The power allowed for above the band. It keeps the gain there close to 1. */
const NOISE = 1e-3;
/** Keeps the equations solvable when two samples have almost the same time. */
const ROUNDING = 1e-6;

const fullStencils = new Array<Float64Array | undefined>(PHASES + 1).fill(undefined);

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
  const solve = (): Float64Array =>
    weightsAt(Float64Array.from({ length: past + future }, (_, tap) => tap + 1 - past - phase));
  return past < PAST_TAPS || future < FUTURE_TAPS ? solve() : (fullStencils[phase * PHASES] ??= solve());
}

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Scales weights to sum to 1, so that an offset comes through exactly. */
export function normalise(weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Of the assumed signal: the band, drift, and a little white noise. */
function covariance(lag: number): number {
  return sinc(2 * BAND * lag) + DRIFT_POWER * sinc(2 * DRIFT_BAND * lag) + NOISE * sinc(lag);
}

/**
 * The weights of samples that lie `offsets` periods from the wanted point. The normal equations are positive
 * definite, so Gauss-Jordan elimination needs no pivoting.
 */
export function weightsAt(offsets: Float64Array): Float64Array {
  const size = offsets.length;
  const equations = Array.from(offsets, (offset, row) => {
    const equation = Float64Array.of(...offsets, 0).map((other) => covariance(offset - other));
    equation[row] += ROUNDING;
    return equation;
  });
  equations.forEach((pivot, index) => {
    for (const equation of equations) {
      if (equation === pivot) continue;
      const factor = equation[index] / pivot[index];
      for (let column = index; column <= size; column++) equation[column] -= factor * pivot[column];
    }
  });
  return normalise(Float64Array.from(equations, (equation, index) => equation[size] / equation[index]));
}
