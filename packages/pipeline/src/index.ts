export { calibrate, type CalibrateOptions, calibrationJob } from './calibrate';
export { type FitJob, fitModel, type FitSettings } from './fit';
export type { Person } from './evaluation/cohort';
export { evaluate, type EvaluateOptions } from './evaluation/evaluate';
export type { Estimate } from './evaluation/metrics';
export type {
  EvaluatedMethod,
  Evaluation,
  MethodResult,
  Outcomes,
  Performance,
  PersonResult,
} from './evaluation/results';
export { DEFAULT_METHOD, type Method, METHODS, type Model, startingModel } from './model';
export { addToPool, type Pool, removeFromPool } from './pool';
export { DEFAULT_PREPARATION, type PassBand, type Preparation, prepare } from './preparation';
export { copiedText } from './session/labels';
export type { MarkerOptions } from './session/recorded-events';
export type { ContinuousSession, EpochedSession, Session } from './session/session';
export { type SessionOptions, toSession } from './session/to-session';
export { isFlash } from './session/trials';
export type { LiveCalibration, SpellOptions } from './spelling/options';
export { spell, spellSession } from './spelling/spell';
export {
  decodeDocument,
  decodeModel,
  decodePool,
  encodeModel,
  encodePool,
  type StoredDocument,
} from './storage/documents';
export type { CalibrationSize } from './training';
export * from './study';
