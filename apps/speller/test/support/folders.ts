import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export function makeFolder() {
  return mkdtemp(join(tmpdir(), 'bsm-speller-'));
}

export function removeFolder(path) {
  return rm(path, { recursive: true, force: true });
}

/** A folder that lasts for one test. */
export async function temporaryFolder() {
  const path = await makeFolder();
  onTestFinished(() => removeFolder(path));
  return path;
}
