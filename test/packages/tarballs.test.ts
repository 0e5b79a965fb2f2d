import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { jsonLines, workbench } from '../support/cli';
import { expectSpellerServed, install, installedBsm } from '../support/installation';
import { libraries, run } from '../support/packages';

const { path, simulate } = workbench();
let tarballs;

beforeAll(async () => {
  const packed = await run('npm', ['pack', '--workspaces', '--json', '--pack-destination', path('.')]);
  tarballs = Object.fromEntries(JSON.parse(packed).map(({ name, filename }) => [name, path(filename)]));
});

test.each(libraries)('@bsm/$name passes publint and are-the-types-wrong', async ({ manifest }) => {
  const bytes = new Uint8Array(readFileSync(tarballs[manifest.name]));
  const { messages } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning', strict: true });
  expect(messages).toEqual([]);
  const { types, problems } = await checkPackage(createPackageFromTarballData(bytes));
  expect({ types, problems }).toEqual({ types: { kind: 'included' }, problems: [] });
});

test('the packed packages load, spell from a pool over LSL, and serve the speller', async () => {
  const project = path('whole');
  await install(project, Object.values(tarballs));
  const bsm = (...args) => run(installedBsm(project), args, path('.'));

  const names = JSON.stringify(libraries.map(({ manifest }) => manifest.name));
  const exported = `${names}.map((name) => Object.keys(require(name)).length)`;
  expect(JSON.parse(await run('node', ['-p', `JSON.stringify(${exported})`], project))).not.toContain(0);

  for (const seed of [3, 5, 6]) await simulate(`${seed}.xdf`, { seed, text: 'QUICK' });
  await simulate('user.xdf', { seed: 1, text: 'HELLO', sequences: 8 });
  await bsm('pool', 'add', 'pool.json', '3.xdf', '5.xdf', '6.xdf');
  const name = `installed-${process.pid}`;
  const streams = ['--eeg', name, '--markers', `${name}-markers`, '--scope', 'machine', '--timeout', '120'];
  const [lines] = await Promise.all([
    bsm('run', '--pool', 'pool.json', '--sequences', '8', '--trials', '5', '--json', ...streams),
    bsm('replay', 'user.xdf', '--name', name, '--speed', '50', '--scope', 'machine'),
  ]);
  expect(jsonLines(lines).map(({ symbol }) => symbol)).toEqual([...'HELLO']);

  await expectSpellerServed(project);
});

test('filters and epochs work with no model and no native code', async () => {
  const project = path('stages');
  await install(project, [tarballs['@bsm/core'], tarballs['@bsm/filters'], tarballs['@bsm/epoch']]);
  const modules = join(project, 'node_modules');
  expect(readdirSync(join(modules, '@bsm'))).toEqual(['core', 'epoch', 'filters']);
  expect(readdirSync(modules, { recursive: true }).filter((file) => /\.(node|so)$/.test(file))).toEqual([]);

  const program = `
    import { epoch } from '@bsm/epoch';
    import { bandpass } from '@bsm/filters';
    import { of } from 'rxjs';
    const timestamps = Float64Array.from({ length: 1000 }, (_, index) => index / 100);
    const samples = timestamps.map((time) => 500 + Math.sin(2 * Math.PI * 5 * time));
    of({ info: { rate: 100, channels: ['Cz'], units: ['µV'] }, samples, timestamps })
      .pipe(bandpass({ low: 1, high: 20 }), epoch(of({ time: 8 }), { duration: 1 }))
      .subscribe(({ data }) => console.log(Math.max(...data)));
  `;
  expect(Number(await run('node', ['--input-type=module', '-e', program], project))).toBeCloseTo(1, 1);
});
