import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { accessError } from './access';

async function replace(target: string, data: string | Uint8Array, mode: number | undefined): Promise<void> {
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx', mode);
  try {
    try {
      await file.writeFile(data);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/**
 * Whatever happens, the file holds either all of its old content or all of the new. A link is followed, and a
 * private file stays private.
 */
export async function writeFileAtomically(path: string, data: string | Uint8Array): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    if (!existing) await replace(path, data, undefined);
    else if (existing.isFile()) await replace(await realpath(path), data, existing.mode);
    // A device or a pipe must be written to, not replaced.
    else await writeFile(path, data);
  } catch (cause) {
    throw accessError('write', path, cause);
  }
}
