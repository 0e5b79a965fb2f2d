import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { BsmError } from '@bsm/core';
import type { Replication } from '@bsm/pipeline';
import type { StudyJob, StudyReply } from './study-worker';

/** Hands each worker the next replication as soon as it is free. */
export async function replicateOnWorkers(
  job: StudyJob,
  { replications, workers }: { readonly replications: number; readonly workers: number },
  onProgress: (share: number) => void,
): Promise<Replication[]> {
  const threads = Array.from(
    { length: Math.min(workers, replications) },
    () => new Worker(new URL('./study-worker.js', import.meta.url), { workerData: job }),
  );
  const done: Replication[] = [];
  let next = 0;
  const keepBusy = async (thread: Worker): Promise<void> => {
    while (next < replications) {
      thread.postMessage(next++);
      const [reply] = (await once(thread, 'message')) as [StudyReply];
      if ('code' in reply) throw new BsmError(reply.code, reply.message);
      onProgress(done.push(reply.replication) / replications);
    }
  };
  try {
    await Promise.all(threads.map(keepBusy));
    return done;
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
