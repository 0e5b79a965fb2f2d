export { fitGradedModel, type GradedOptions, modelFromPool } from './fit';
export { Learner, type Outcome } from './learner';
export type { GradedModel } from './model';
export { gradedModelSchema } from './schema';
export { GradedScorer } from './scorer';
