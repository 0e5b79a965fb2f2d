export { fitInWorker, type FitWorker } from './fit-in-worker';
export type { FitEvent, FitRequest } from './messages';
export { type FitPort, serveFits } from './serve-fits';
