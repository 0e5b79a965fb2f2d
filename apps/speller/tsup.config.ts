import { copyFile } from 'node:fs/promises';
import { defineConfig } from 'tsup';
import { DECLARATIONS } from '../../tsup.base';

const shared = { format: 'esm', target: 'es2022', tsconfig: '../../tsconfig.build.json' } as const;
const publicEntries = { index: 'src/index.ts', plots: 'src/plots/index.ts' };

export default defineConfig([
  {
    ...shared,
    entry: { ...publicEntries, worker: 'src/worker/main.ts' },
    dts: { ...DECLARATIONS, entry: publicEntries },
    // The two builds run at once, so each cleans only its own files.
    clean: ['!page/**'],
  },
  {
    ...shared,
    entry: { page: 'src/page/main.tsx' },
    outDir: 'dist/page',
    platform: 'browser',
    noExternal: [/./],
    minify: true,
    clean: true,
    onSuccess: async () => {
      for (const name of ['index.html', 'icon.svg']) await copyFile(`src/page/${name}`, `dist/page/${name}`);
    },
  },
]);
