import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { applications, libraries, root } from '../support/packages';

function importedPackages(folder) {
  const sources = readdirSync(folder, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  const specifiers = sources.flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(folder, file), 'utf8'), true, true)
      .importedFiles.map(({ fileName }) => fileName),
  );
  const external = specifiers.filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier));
  return new Set(external.map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]));
}

describe.each([...libraries, ...applications])('@bsm/$name', ({ folder, manifest }) => {
  test('declares what it imports, and imports what it depends on', () => {
    const imported = importedPackages(join(folder, 'src'));
    // What the source takes from devDependencies is built in, as the install tests show.
    const { dependencies = {}, peerDependencies, optionalDependencies, devDependencies } = manifest;
    const declared = { ...dependencies, ...peerDependencies, ...optionalDependencies, ...devDependencies };
    expect(Object.keys(declared)).toEqual(expect.arrayContaining([...imported]));
    expect([...imported]).toEqual(expect.arrayContaining(Object.keys(dependencies)));
  });

  test('has a README', () => {
    expect(existsSync(join(folder, 'README.md'))).toBe(true);
  });
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toMatch(/"resolved": "http/);
});
