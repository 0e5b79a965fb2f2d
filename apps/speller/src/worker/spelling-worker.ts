import { Worker } from 'node:worker_threads';
import { WORKER_FILE } from '../built-files';
import type { SpellingInput, SpellingOptions, SpellingOutput } from './messages';

export interface WorkerHandlers {
  onOutput(output: SpellingOutput): void;
  onError(error: Error): void;
}

/** The server's end of the thread that filters, scores, decides and learns. */
export class SpellingWorker {
  private readonly worker: Worker;
  private readonly exited: Promise<unknown>;

  constructor(spelling: SpellingOptions, handlers: WorkerHandlers) {
    this.worker = new Worker(WORKER_FILE, { workerData: { spelling }, execArgv: [] });
    this.worker.on('message', (output: SpellingOutput) => handlers.onOutput(output));
    this.worker.on('error', (error) => handlers.onError(error));
    this.exited = new Promise((resolve) => this.worker.once('exit', resolve));
  }

  send(input: SpellingInput): void {
    this.worker.postMessage(input);
  }

  /** Resolves after the last output. */
  async finish(): Promise<void> {
    this.send({ type: 'end' });
    await this.exited;
  }
}
