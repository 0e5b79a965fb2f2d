import { existsSync } from 'node:fs';
import type { NoticeOptions } from '@bsm/core';
import {
  addToPool,
  calibrate,
  decodePool,
  encodeModel,
  encodePool,
  startingModel,
  type Pool,
} from '@bsm/pipeline';
import { readText } from '@bsm/recordings/node';
import { simulatedPool } from '../demo/simulated-pool';
import { labelledSession, type LabelledParts } from './labelled-session';

async function readPool(path: string): Promise<Pool> {
  return decodePool(await readText(path));
}

/** The work that takes too long for the server's own thread. Each job gives an encoded model or pool. */
export const JOBS = {
  async startingModel(
    input: { pool: string; channels: readonly string[] },
    options: NoticeOptions,
  ): Promise<string> {
    return encodeModel(startingModel(await readPool(input.pool), input.channels, options));
  },

  async calibrate(input: LabelledParts & { pool: string | null }, options: NoticeOptions): Promise<string> {
    const pool = input.pool === null ? undefined : await readPool(input.pool);
    return encodeModel(await calibrate(await labelledSession(input, options), { ...options, pool }));
  },

  async joinPool(
    input: LabelledParts & { pool: string; id: string },
    options: NoticeOptions,
  ): Promise<string> {
    const pool = existsSync(input.pool) ? await readPool(input.pool) : undefined;
    return encodePool(await addToPool(pool, input.id, await labelledSession(input, options), options));
  },

  async simulatedPool(): Promise<string> {
    return encodePool(await simulatedPool());
  },
};
