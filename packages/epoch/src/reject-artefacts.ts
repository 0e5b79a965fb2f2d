import type { Artefact, Epoch, Notice, NoticeOptions, Timed } from '@bsm/core';
import { filter, type MonoTypeOperatorFunction } from 'rxjs';

export interface RejectArtefactsOptions extends NoticeOptions {
  /** The marks that reject an epoch. Default: all. */
  readonly kinds?: readonly Artefact[];
}

/**
 * Leaves out the epochs that are marked with an artefact, each with a notice.
 *
 * @example
 * signal$.pipe(epoch(stimuli$, { duration: 0.8, amplitudeLimit: 100 }), rejectArtefacts());
 */
export function rejectArtefacts<Event>({
  kinds,
  onNotice,
}: RejectArtefactsOptions = {}): MonoTypeOperatorFunction<Epoch<Event>> {
  return filter((epoch) => {
    const isRejected = epoch.artefacts.some((artefact) => kinds?.includes(artefact) ?? true);
    if (isRejected) onNotice?.(rejection(epoch));
    return !isRejected;
  });
}

export function rejection({ event, artefacts }: Epoch<unknown>): Notice {
  const time = (event as Partial<Timed> | undefined)?.time;
  const subject = typeof time === 'number' ? `The epoch at ${time.toFixed(3)} s` : 'An epoch';
  return {
    code: 'rejected-epoch',
    message: `${subject} was left out: it is marked ${artefacts.join(' and ')}.`,
    time,
  };
}
