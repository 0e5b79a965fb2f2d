import { dot } from '@bsm/numerics';
import type { Example } from './examples';

/** One sample of one channel, across the examples. */
export interface Feature {
  /** Centred and of unit length; all zero if the feature never varies. */
  readonly values: Float64Array;
  /** Its length before scaling; 0 if it never varies. */
  readonly norm: number;
}

/** Variation this small beside the values themselves is rounding error. */
const ROUNDING = 1e-12;

/** Every feature, less the centre that `centreOf` gives for each example. */
export function standardisedFeatures(
  examples: readonly Example[],
  centreOf: (example: Example) => Float64Array,
): Feature[] {
  const centres = examples.map(centreOf);
  return Array.from(centres[0], (level, feature) => {
    const values = new Float64Array(examples.length);
    for (let i = 0; i < values.length; i++) values[i] = examples[i].data[feature] - centres[i][feature];
    const norm = Math.sqrt(dot(values, values));
    if (norm <= ROUNDING * Math.abs(level) * values.length) return { values: values.fill(0), norm: 0 };
    for (let i = 0; i < values.length; i++) values[i] /= norm;
    return { values, norm };
  });
}
