import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { firstValueFrom, fromEvent } from 'rxjs';
import { expect } from 'vitest';
import { run } from './packages';

/** Makes a new project in `folder`, with no overrides, and installs `specs` in it. */
export async function install(folder, specs) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...specs], folder);
}

export const installedBsm = (folder) => join(folder, 'node_modules/.bin/bsm');

export async function expectSpellerServed(folder) {
  const args = ['speller', '--demo', '--port', '0', '--data', 'data', '--json'];
  const server = spawn(installedBsm(folder), args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(server, 'close');
  try {
    const line = firstValueFrom(fromEvent(createInterface(server.stdout), 'line'));
    const { url } = JSON.parse(await Promise.race([line, closed.then(() => '"it ended"')]));
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text());
    expect((await fetch(new URL(script, url))).status).toBe(200);
  } finally {
    server.kill('SIGINT');
  }
  expect(await closed).toEqual([0, null]);
}
