import { existsSync } from 'node:fs';
import { BsmError } from '@bsm/core';
import { readText, writeFileAtomically } from '@bsm/recordings/node';
import type { z } from 'zod';

/** Gives undefined if there is no such file. */
export async function readJson<Value>(path: string, schema: z.ZodType<Value>): Promise<Value | undefined> {
  if (!existsSync(path)) return undefined;
  const text = await readText(path);
  try {
    return schema.parse(JSON.parse(text));
  } catch (cause) {
    throw new BsmError('damaged-file', `${path} is damaged and was not used; repair or remove it.`, {
      cause,
    });
  }
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return writeFileAtomically(path, `${JSON.stringify(value, null, 2)}\n`);
}
