import { readFile, rm, writeFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { join } from 'node:path';

export type Release = () => Promise<void>;

/** Claims a folder for one speller. Gives undefined if another, still running, has it. */
export async function lockFolder(folder: string): Promise<Release | undefined> {
  const path = join(folder, 'speller.lock');
  const holder = await readFile(path, 'utf8').catch(() => undefined);
  if (holder !== undefined) {
    if (isRunning(holder)) return undefined;
    await rm(path, { force: true });
  }
  try {
    await writeFile(path, `${process.pid} ${Date.now()}`, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return undefined;
    throw error;
  }
  return () => rm(path, { force: true });
}

function isRunning(holder: string): boolean {
  const [pid, lockedAtMs] = holder.split(' ').map(Number);
  // After a reboot, or in a restarted container, the number may belong to another process, even this one.
  const earliestMs = Date.now() - 1000 * (pid === process.pid ? process.uptime() : uptime());
  if (!(pid > 0 && lockedAtMs >= earliestMs)) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
