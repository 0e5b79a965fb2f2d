import { requireWellFormed, sameDescription, type SignalChunk, type SignalInfo } from '@bsm/core';
import { ignoreElements, Observable, type OperatorFunction, tap } from 'rxjs';

/** The state of one operator on one stream. */
export interface Stage {
  push(chunk: SignalChunk): void;
  /** Emits whatever is held back, because no more will come. */
  flush?(): void;
}

export type Emit<Output = SignalChunk> = (output: Output) => void;

/** An operator that makes a stage for each subscription, and a new one if the stream's description changes. */
export function stageOperator<Output = SignalChunk>(
  create: (info: SignalInfo, emit: Emit<Output>) => Stage,
): OperatorFunction<SignalChunk, Output> {
  return (source) =>
    new Observable<Output>((subscriber) => {
      let current: { info: SignalInfo; stage: Stage } | undefined;
      const emit = (output: Output): void => subscriber.next(output);

      function push(chunk: SignalChunk): void {
        requireWellFormed(chunk);
        if (!current || !sameDescription(current.info, chunk.info)) {
          current?.stage.flush?.();
          current = { info: chunk.info, stage: create(chunk.info, emit) };
        }
        if (chunk.timestamps.length > 0) current.stage.push(chunk);
      }

      const flush = (): void => current?.stage.flush?.();
      return source.pipe(tap({ next: push, complete: flush }), ignoreElements()).subscribe(subscriber);
    });
}
