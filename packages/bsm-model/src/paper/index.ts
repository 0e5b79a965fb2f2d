export type { LinearRule } from './estimates';
export { fitPaperModel } from './fit';
export { type PaperModel, paperModelSchema } from './model';
export { PAPER_METHODS, type PaperMethod, type PaperOptions } from './options';
export { scorePaperEpoch } from './score';
export type { CoefficientPrior } from './spatial-noise';
export {
  type PaperSource,
  type PaperSummary,
  paperSummarySchema,
  selectPaperChannels,
  summariseForPaper,
} from './summary';
