import { BsmError } from '@bsm/core';
import { Observable } from 'rxjs';
import type { FitEvent, FitReply, FitRequest } from './messages';

/** A browser's `Worker`, or Node's. */
export type FitWorker = {
  postMessage(message: unknown): void;
  terminate(): unknown;
} & (
  | { addEventListener(type: 'message' | 'error', listener: (event: object) => void): void }
  | { on(type: 'message' | 'error' | 'exit', listener: (value: unknown) => void): unknown }
);

/**
 * Runs `fitBsm` in a worker whose script calls `serveFits`, so that the fit blocks neither stream nor display. Each
 * subscription starts a worker, and terminates it on completion, error or unsubscription, which thus cancels the fit.
 *
 * @example
 * fitInWorker(() => new Worker('fit-worker.js', { type: 'module' }), { epochs, sources }).subscribe((event) => {
 *   if (event.kind === 'progress') bar.value = event.share;
 *   if (event.kind === 'model') startSpelling(event.model);
 * });
 */
export function fitInWorker(createWorker: () => FitWorker, request: FitRequest): Observable<FitEvent> {
  return new Observable((subscriber) => {
    const worker = createWorker();
    subscriber.add(() => void worker.terminate());

    const receive = (reply: FitReply): void => {
      if (reply.kind === 'refusal') subscriber.error(new BsmError(reply.code, reply.message));
      else if (reply.kind === 'crash') subscriber.error(reply.error);
      else subscriber.next(reply);
      if (reply.kind === 'model') subscriber.complete();
    };
    const lose = (cause: unknown): void => {
      const message =
        'The worker stopped before it gave a model; check that its script loads and calls serveFits.';
      if (!subscriber.closed) subscriber.error(new BsmError('backend-unavailable', message, { cause }));
    };
    if ('on' in worker) {
      worker.on('message', (reply) => receive(reply as FitReply));
      worker.on('error', lose);
      worker.on('exit', lose);
    } else {
      worker.addEventListener('message', (event) => receive((event as { data: FitReply }).data));
      worker.addEventListener('error', lose);
    }
    worker.postMessage(request);
  });
}
