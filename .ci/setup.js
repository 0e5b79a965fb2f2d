// Does whatever set-up is missing: installs if the lock file changed, and builds if a source did.
// It runs before anything is installed, so it uses Node alone.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMPS = 'node_modules/.cache/bsm';
const workspaces = ['packages', 'apps']
  .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
  .filter((folder) => existsSync(join(folder, 'package.json')));

function filesIn(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !['dist', 'node_modules', 'test'].includes(name) && !name.endsWith('.md'))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)));
}

function runQuietly(command) {
  console.error(`Setting up with "${command}", which takes a minute or two.`);
  try {
    execSync(command, { stdio: 'pipe', maxBuffer: 2 ** 26, env: { ...process.env, NX_DAEMON: 'false' } });
  } catch ({ stdout, stderr }) {
    console.error(`${stdout}${stderr}\n"${command}" failed; see above.`);
    process.exit(1);
  }
}

/** Runs `command` unless it has already succeeded on these very inputs. */
function ensure(name, inputs, command, { force = false } = {}) {
  const digest = inputs
    .reduce((hash, path) => hash.update(path).update(readFileSync(path)), createHash('sha256'))
    .digest('hex');
  const stamp = join(STAMPS, name);
  if (!force && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  if (command) runQuietly(command);
  mkdirSync(STAMPS, { recursive: true });
  writeFileSync(stamp, digest);
}

// As the `prepare` script, this is called by an installation that has just finished, or by `npx bsm`.
const justInstalled = process.env.npm_lifecycle_event === 'prepare' && existsSync('node_modules/lerna');
ensure('install', ['package-lock.json'], justInstalled ? undefined : 'npm ci --include=dev');
ensure(
  'build',
  ['package-lock.json', 'tsconfig.build.json', 'tsup.base.ts', ...workspaces.flatMap(filesIn)],
  'npm run build',
  {
    force: workspaces.some((folder) => !existsSync(join(folder, 'dist'))),
  },
);
