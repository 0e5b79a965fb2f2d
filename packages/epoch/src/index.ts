export { epoch, type EpochOptions } from './epoch';
export { type EpochGrid, regridEpochs } from './regrid-epochs';
export { rejectArtefacts, type RejectArtefactsOptions } from './reject-artefacts';
export { type Average, runningAverage } from './running-average';
export type { SlidingEpochsOptions } from './slider';
export { slidingEpochs } from './sliding-epochs';
