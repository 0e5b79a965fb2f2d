export { adapt, type AdaptOptions } from './adapt';
export type { Band, Convergence, Findings, Match, Responses } from './findings';
export { type BsmMethod, type BsmModel, bsmModelSchema, fitBsm, type FitOptions } from './fit-bsm';
export { fitGradedModel, type GradedModel, type GradedOptions, modelFromPool, type Outcome } from './graded';
export {
  type CoefficientPrior,
  fitPaperModel,
  type LinearRule,
  PAPER_METHODS,
  type PaperMethod,
  type PaperModel,
  type PaperOptions,
  type PaperSource,
  type PaperSummary,
  summariseForPaper,
} from './paper';
export { sharedChannels, type Source, sourceSchema, sourcesOn, summariseSource } from './pool';
export { score } from './score';
export {
  type FitEvent,
  fitInWorker,
  type FitPort,
  type FitRequest,
  type FitWorker,
  serveFits,
} from './worker';
