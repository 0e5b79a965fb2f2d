export type {
  ReplicatedCalibration,
  Replication,
  SequencesNeeded,
  Study,
  StudyCalibration,
  StudyCurve,
  StudyKernel,
} from './results';
export { runReplication, type StudyOptions } from './run-replication';
export { summariseStudy } from './summarise-study';
