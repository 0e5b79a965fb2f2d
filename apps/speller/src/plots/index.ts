export { accuracyCurves, accuracyLegend, type AccuracyCurve } from './accuracy-curves';
export type { Frame } from './figure';
export { matchProbabilities } from './match-probabilities';
export { responseBands, responseLegend } from './response-bands';
export { scalpMaps } from './scalp-maps';
