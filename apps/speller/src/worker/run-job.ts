import { Worker } from 'node:worker_threads';
import { BsmError, type Notice } from '@bsm/core';
import { WORKER_FILE } from '../built-files';
import type { JOBS } from './jobs';

type Jobs = typeof JOBS;

export interface JobResult {
  /** An encoded model or pool. */
  readonly encoded: string;
  readonly notices: readonly Notice[];
}

/** Runs one fit in a thread of its own, which `signal` ends. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
  signal?: AbortSignal,
): Promise<JobResult> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(WORKER_FILE, { workerData: { job: { name, input } }, execArgv: [] });
    const cancel = (): void => void worker.terminate();
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    worker.on('message', resolve);
    worker.on('error', reject);
    worker.on('exit', () => {
      signal?.removeEventListener('abort', cancel);
      reject(new BsmError('cancelled', 'The speller was closed during a fit; start it again.'));
    });
  });
}
