import { parentPort, workerData } from 'node:worker_threads';
import { BsmError, type ErrorCode } from '@bsm/core';
import { type Replication, runReplication, type StudyOptions } from '@bsm/pipeline';
import type { Scenario } from '@bsm/simulator';

export interface StudyJob {
  readonly scenario: Scenario;
  readonly options: StudyOptions;
}

/** The answer to a replication's index. Cloning would strip a `BsmError` of its class, so it travels in parts. */
export type StudyReply =
  { readonly replication: Replication } | { readonly code: ErrorCode; readonly message: string };

function replicate(index: number): StudyReply {
  const { scenario, options } = workerData as StudyJob;
  try {
    return { replication: runReplication(scenario, options, index) };
  } catch (error) {
    if (error instanceof BsmError) return { code: error.code, message: error.message };
    throw error;
  }
}

parentPort?.on('message', (index: number) => parentPort?.postMessage(replicate(index)));
