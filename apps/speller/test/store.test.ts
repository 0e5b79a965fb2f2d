import { spawnSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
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

test('a damaged pool is listed with its problem', async () => {
  const folder = await DataFolder.open(await temporaryFolder());
  await writeFile(join(folder.path, 'pools', 'broken.json'), '{"sources":');
  expect((await folder.readLibrary()).pools).toEqual([
    { name: 'broken', people: 0, problem: expect.any(String) },
  ]);
});
