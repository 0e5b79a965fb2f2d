import { readdirSync } from 'node:fs';
import { defineConfig } from 'tsup';

const workers = readdirSync('src').filter((name) => name.endsWith('-worker.ts'));

export default defineConfig({
  entry: ['main.ts', ...workers].map((name) => `src/${name}`),
  format: 'esm',
  target: 'node20',
  clean: true,
  tsconfig: '../../tsconfig.build.json',
});
