import { spawnSync } from 'node:child_process';
import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SessionStore } from '../src/session/session-store';
import { DataFolder } from '../src/store/data-folder';
import { fileNameFor } from '../src/store/names';
import { temporaryFolder } from './support/folders';

test('any name gives one short, plain file name', () => {
  const names = fc.oneof(fc.string({ unit: 'binary', maxLength: 200 }), fc.stringMatching(/^[./\\a-c: ]*$/));
  fc.assert(
    fc.property(names, (name) => /^[a-z0-9][a-z0-9-]{0,48}$/.test(fileNameFor(name))),
    { seed: 1, numRuns: 500 },
  );
});

test('names that look alike on disk get different folders', () => {
  const names = ['ann', 'Ann', 'ANN', 'Änn', '../ann', 'ann.', '安', '李'];
  expect(new Set(names.map(fileNameFor)).size).toBe(names.length);
  expect(fileNameFor('con')).not.toBe('con');
});

test('a folder serves one speller at a time, and a dead one does not keep it', async () => {
  const path = await temporaryFolder();
  const first = await DataFolder.open(path);
  expect(await DataFolder.open(path)).toBeUndefined();
  await first.close();

  const { pid } = spawnSync(process.execPath, ['--version']);
  await writeFile(join(path, 'speller.lock'), `${pid} ${Date.now()}`);
  expect(await DataFolder.open(path)).toBeDefined();
});

test('a data folder of version 1 opens', async () => {
  const path = await temporaryFolder();
  await cp(new URL('fixtures/version-1', import.meta.url), path, { recursive: true });
  const folder = await DataFolder.open(path);
  expect(await folder.readSettings()).toMatchObject({ pauseMs: 500, photodiodePatch: true });
  expect((await folder.readLibrary()).users).toEqual([{ name: 'Maria', hasModel: false }]);
  const { record } = await SessionStore.open(await folder.currentSession(), {});
  expect(record).toMatchObject({ user: 'Maria', text: 'HI', stage: 'finished', joinedPool: 'main' });
  expect(record.selections.map(({ symbol }) => symbol)).toEqual(['H', 'I']);
});

test.each([
  [{ format: 'bsm-speller-settings', version: 99 }, /version 99 .* upgrade to open it/],
  [{ format: 'bsm-speller-user', version: 1 }, /is damaged \(format/],
  [{ format: 'bsm-speller-settings', version: 1 }, /is damaged \(layout/],
])('settings of %j are refused with the reason', async (contents, reason) => {
  const folder = await DataFolder.open(await temporaryFolder());
  await writeFile(join(folder.path, 'settings.json'), JSON.stringify(contents));
  await expect(folder.readSettings()).rejects.toThrow(reason);
});

test('a damaged pool is listed with its problem', async () => {
  const folder = await DataFolder.open(await temporaryFolder());
  await writeFile(join(folder.path, 'pools', 'broken.json'), '{"sources":');
  expect((await folder.readLibrary()).pools).toEqual([
    { name: 'broken', people: 0, problem: expect.any(String) },
  ]);
});
