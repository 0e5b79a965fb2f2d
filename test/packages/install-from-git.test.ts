import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { workbench } from '../support/cli';
import { expectSpellerServed, install, installedBsm } from '../support/installation';
import { root, run } from '../support/packages';

const { path, simulate } = workbench();

/** npm installs and builds the whole workspace before it packs it. */
const TIMEOUT_MS = 720_000;

test('installing from a git URL gives bsm and its speller', { timeout: TIMEOUT_MS }, async () => {
  // A repository of the files as they stand, committed or not.
  const repository = path('bsm.git');
  const git = (...args) => run('git', ['--git-dir', repository, '--work-tree', root, ...args]);
  await run('git', ['init', '--bare', repository]);
  await git('add', '--all');
  await git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Test',
  );

  const project = path('project');
  await install(project, [`git+${pathToFileURL(repository)}`]);
  const bsm = (...args) => run(installedBsm(project), args, path('.'));

  await simulate('first.xdf', { seed: 1, text: 'QUICK' });
  await simulate('later.xdf', { seed: 1, text: 'FOX' });
  await bsm('calibrate', 'first.xdf', '--out', 'model.json', '--report', 'model.html');
  expect(await bsm('decode', 'later.xdf', '--model', 'model.json', '--language', 'en')).toBe('FOX\n');
  await expectSpellerServed(project);
});
