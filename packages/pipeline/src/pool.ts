import { sharedChannels, type Source, summariseSource } from '@bsm/bsm-model';
import { BsmError, type NoticeOptions } from '@bsm/core';
import { lastValueFrom, toArray } from 'rxjs';
import type { Preparation } from './preparation';
import type { Session } from './session/session';
import { naturalPreparation, sessionEpochs } from './session/session-epochs';
import { isFlash } from './session/trials';
import { requireLabels, trainingEpochs } from './training';

/** Summaries of earlier users. */
export interface Pool {
  readonly preparation: Preparation;
  readonly sources: readonly Source[];
}

/** A pool with one more person in it; a new pool if `pool` is undefined. */
export async function addToPool(
  pool: Pool | undefined,
  id: string,
  session: Session,
  { onNotice }: NoticeOptions = {},
): Promise<Pool> {
  const sources = pool?.sources ?? [];
  if (sources.some((source) => source.id === id)) {
    throw new BsmError(
      'invalid-option',
      `The pool already has a source named "${id}"; remove it, or choose another name.`,
    );
  }
  requireLabels(session.events.filter(isFlash));
  const preparation = pool && sources.length > 0 ? pool.preparation : naturalPreparation(session);
  const epochs = await lastValueFrom(sessionEpochs(session, preparation, { onNotice }).pipe(toArray()));
  const source = summariseSource(id, trainingEpochs(epochs, { onNotice }), { onNotice });
  // Throws if this cap shares too little with the others for any user to borrow from both.
  if (sources.length > 0) sharedChannels(sources, source.channels);
  return { preparation, sources: [...sources, source] };
}

export function removeFromPool(pool: Pool, id: string): Pool {
  const sources = pool.sources.filter((source) => source.id !== id);
  if (sources.length < pool.sources.length) return { ...pool, sources };
  const names = pool.sources.map((source) => source.id).join(', ') || 'none';
  throw new BsmError('invalid-option', `The pool has no source named "${id}"; its sources are: ${names}.`);
}

/** The channels through which a user can borrow from the sources, with a notice for those left out. */
export function borrowingChannels(
  sources: readonly Source[],
  channels: readonly string[],
  { onNotice }: NoticeOptions = {},
): string[] {
  const shared = sharedChannels(sources, channels);
  const unused = channels.filter((name) => !shared.includes(name));
  if (unused.length > 0) {
    onNotice?.({
      code: 'channel-left-out',
      channels: unused,
      message: `Left out, because not every source that is borrowed from has them: ${unused.join(', ')}.`,
    });
  }
  return shared;
}
