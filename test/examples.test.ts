import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run } from './support/packages';

const outputs = {
  'custom-pipeline.ts': /sequences: BROWN FOX\n$/,
  'lsl-lab.ts': /Typed: HELLO\n$/,
  'oddball.ts': /peaks at Pz with \d+\.\d µV after [34]\d\d ms/,
};

test.each(readdirSync(join(root, 'docs/examples')))(
  'the example %s runs on the built packages',
  async (file) => {
    const args = ['--import', 'tsx', join('docs/examples', file)];
    expect(await run(process.execPath, args, root, { TSX_TSCONFIG_PATH: 'tsconfig.build.json' })).toMatch(
      outputs[file],
    );
  },
);
