import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

// Tests import the packages' sources, by the same names as the type checker.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [path]]) => ({
  find: new RegExp(`^${name.replace('*', '(.+)')}$`),
  replacement: fileURLToPath(new URL(path, import.meta.url)).replace('*', '$1'),
}));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // Many tests mostly wait for another process, so no core is kept spare.
    maxWorkers: '100%',
    // These only end a hang; no test measures speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
