import { existsSync } from 'node:fs';
import { BsmError, channelIndices, type SignalInfo } from '@bsm/core';
import { decodeModel } from '@bsm/pipeline';
import { readText, writeFileAtomically } from '@bsm/recordings/node';
import { meantSelections } from '../session/selections';
import type { SessionStore } from '../session/session-store';
import type { RequestOf } from '../shared/requests';
import { runJob, type JobResult } from '../worker/run-job';
import { electrodesOf } from './electrodes';
import type { Speller } from './speller';

/** The encoded model that a session starts from; undefined if a calibration has to make it. */
export async function firstModel(
  speller: Speller,
  { user, pool, start }: RequestOf<'begin'>,
  info: SignalInfo,
): Promise<string | undefined> {
  const { folder } = speller.parts;
  const poolFile = pool === null ? null : await folder.poolFile(pool);
  if (start === 'calibration') return undefined;
  if (start === 'saved') return savedModel(folder.userModel(user), info);
  if (poolFile === null)
    throw new BsmError(
      'invalid-option',
      'Starting with no calibration needs a pool; choose one, or calibrate.',
    );
  const flat = speller.monitor.quality.filter(({ status }) => status === 'flat').map(({ name }) => name);
  const channels = electrodesOf(info).filter((name) => !flat.includes(name));
  if (flat.length > 0)
    speller.messages.say(
      'flat',
      'warning',
      `Left out of the model, because they are flat: ${flat.join(', ')}.`,
    );
  return report(
    speller,
    await runJob('startingModel', { pool: poolFile, channels }, speller.lifetime.signal),
  );
}

export async function fitCalibration(speller: Speller, { folder, record }: SessionStore): Promise<string> {
  const pool = record.pool === null ? null : await speller.parts.folder.poolFile(record.pool);
  return report(
    speller,
    await runJob('calibrate', { folder, labels: record.cues, pool }, speller.lifetime.signal),
  );
}

export async function joinPool(speller: Speller, request: RequestOf<'join-pool'>): Promise<void> {
  const { store, isFinished } = speller.sessions.require();
  const { cues, selections, joinedPool } = store.record;
  if (!isFinished) throw new BsmError('invalid-option', 'The session is still open; finish it first.');
  if (joinedPool !== null)
    throw new BsmError(
      'invalid-option',
      `This session is already in the pool "${joinedPool}"; it joins only one.`,
    );
  const { name, path } = await speller.parts.folder.poolToJoin(request.pool);
  const input = {
    folder: store.folder,
    labels: [...cues, ...meantSelections(selections)],
    pool: path,
    id: request.as,
  };
  await writeFileAtomically(path, report(speller, await runJob('joinPool', input, speller.lifetime.signal)));
  store.update({ joinedPool: name });
  speller.library = await speller.parts.folder.readLibrary();
}

async function savedModel(path: string, info: SignalInfo): Promise<string> {
  if (!existsSync(path))
    throw new BsmError('file-access', 'This user has no saved model; start from the pool, or calibrate.');
  const encoded = await readText(path);
  channelIndices(info.channels, decodeModel(encoded).channels);
  return encoded;
}

function report(speller: Speller, { encoded, notices }: JobResult): string {
  // A real gap was reported when it happened, and the others are the joins between a session's parts.
  for (const notice of notices) if (notice.code !== 'gap') speller.notice(notice);
  return encoded;
}
