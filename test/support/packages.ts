import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const workspacesIn = (parent) =>
  readdirSync(join(root, parent)).map((name) => {
    const folder = join(root, parent, name);
    return { name, folder, manifest: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) };
  });

export const libraries = workspacesIn('packages');
export const applications = workspacesIn('apps');

/** Runs a program and gives its standard output. The settings of the `npm test` around us are not passed on. */
export async function run(program, args, cwd = root, settings = {}) {
  const inherited = /^npm_(package|lifecycle|command|config_(local_prefix|prefix|workspace))|^INIT_CWD$/;
  const kept = Object.entries(process.env).filter(([name]) => !inherited.test(name));
  const env = { ...Object.fromEntries(kept), ...settings };
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1 << 28 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}
