import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const chosen = process.env.BSM_DATA;
const folder = resolve(fileURLToPath(new URL('../..', import.meta.url)), chosen ?? '../shared/data');

/** Whether the public recordings are there. Tests that need them use `describe.skipIf(!hasData)`. */
export const hasData = existsSync(folder);

if (chosen !== undefined && !hasData) throw new Error(`BSM_DATA is set, but ${folder} does not exist.`);
if (!hasData) console.warn('Skipping the tests on real recordings: set BSM_DATA to their folder.');

export const dataPath = (...parts) => join(folder, ...parts);
