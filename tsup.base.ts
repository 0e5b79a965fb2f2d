import { defineConfig, type Options } from 'tsup';

/** `npm run typecheck` checks the types, so a build only writes them, and need not read the DOM's or Node's. */
export const DECLARATIONS = { compilerOptions: { noCheck: true, lib: ['ES2023'], types: [] } };

/** The build of a library package: ESM and CommonJS, each with its types. */
export function library(
  entry: Options['entry'] = { index: 'src/index.ts' },
): ReturnType<typeof defineConfig> {
  return defineConfig({
    entry,
    format: ['esm', 'cjs'],
    dts: DECLARATIONS,
    clean: true,
    target: 'es2022',
    tsconfig: '../../tsconfig.build.json',
  });
}
