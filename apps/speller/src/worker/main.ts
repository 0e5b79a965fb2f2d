// The entry of every worker thread. An error that is thrown here reaches the server as the worker's `error`.
import { parentPort, workerData } from 'node:worker_threads';
import type { Notice } from '@bsm/core';
import { JOBS } from './jobs';
import type { SpellingOptions } from './messages';
import type { JobResult } from './run-job';
import { spellLive } from './spell-live';

type Order = { spelling: SpellingOptions } | { job: { name: keyof typeof JOBS; input: never } };

const order = workerData as Order;
if (!parentPort) throw new Error('This file runs only as a worker thread.');

if ('spelling' in order) await spellLive(order.spelling, parentPort);
else {
  const notices: Notice[] = [];
  const encoded = await JOBS[order.job.name](order.job.input, { onNotice: (notice) => notices.push(notice) });
  parentPort.postMessage({ encoded, notices } satisfies JobResult);
}
