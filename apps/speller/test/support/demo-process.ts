import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../../src/shared/settings';

/** Fast flashes and a strong signal keep the tests short; high confidence keeps stray keys rare. */
const QUICK_SETTINGS = {
  ...DEFAULT_SETTINGS,
  flashMs: 50,
  gapMs: 35,
  pauseMs: 200,
  confidence: 0.995,
  minSequences: 1,
  calibrationSequences: 2,
};

export async function prepareDemo(dataFolder, { wish }) {
  const folder = join(dataFolder, 'demo');
  const write = (name, contents) =>
    writeFile(
      join(folder, `${name}.json`),
      JSON.stringify({ format: `bsm-speller-${name}`, version: 1, ...contents }),
    );
  await mkdir(folder, { recursive: true });
  await write('settings', QUICK_SETTINGS);
  await write('participant', { wish, before: '', strength: 5 });
}

export async function startDemoProcess(dataFolder, port = 0) {
  const child = fork(new URL('serve.js', import.meta.url), [dataFolder, `${port}`], { execArgv: [] });
  const exited = once(child, 'exit');
  const failed = exited.then(([code]) => Promise.reject(new Error(`The speller exited with ${code}.`)));
  const [url] = await Promise.race([once(child, 'message'), failed]);
  return {
    url,
    port: Number(new URL(url).port),
    kill: () => (child.kill('SIGKILL'), exited),
    /** Gives the exit code: the process has to end by itself, with nothing left open. */
    close: async () => {
      if (child.connected) child.disconnect();
      return (await exited)[0];
    },
  };
}
