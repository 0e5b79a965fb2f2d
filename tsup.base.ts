import { defineConfig, type Options } from 'tsup';

/** The build of a library package: ESM and CommonJS, each with its types. */
export function library(
  entry: Options['entry'] = { index: 'src/index.ts' },
): ReturnType<typeof defineConfig> {
  return defineConfig({
    entry,
    format: ['esm', 'cjs'],
    dts: true,
    clean: true,
    target: 'es2022',
    tsconfig: '../../tsconfig.build.json',
  });
}
