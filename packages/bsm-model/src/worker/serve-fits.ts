import { BsmError } from '@bsm/core';
import { fitBsm } from '../fit-bsm';
import type { FitReply, FitRequest } from './messages';

/** A worker's own end of the line: `self` in a browser, `parentPort` in Node. */
export interface FitPort {
  postMessage(message: unknown): void;
  addEventListener(type: 'message', listener: (event: object) => void): void;
}

/**
 * Makes a worker answer `fitInWorker`.
 *
 * @example
 * // fit-worker.js, in a browser
 * serveFits(self);
 */
export function serveFits(port: FitPort): void {
  const reply = (message: FitReply): void => port.postMessage(message);
  port.addEventListener('message', (event) => {
    try {
      const { epochs, sources, options } = (event as { data: FitRequest }).data;
      const model = fitBsm(epochs, sources, {
        ...options,
        onProgress: (share) => reply({ kind: 'progress', share }),
        onNotice: (notice) => reply({ kind: 'notice', notice }),
      });
      reply({ kind: 'model', model });
    } catch (error) {
      if (error instanceof BsmError) reply({ kind: 'refusal', code: error.code, message: error.message });
      else reply({ kind: 'crash', error });
    }
  });
}
