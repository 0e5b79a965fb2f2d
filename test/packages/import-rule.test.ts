import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { root } from '../support/packages';

const eslint = new ESLint({ cwd: root, overrideConfig: [tseslint.configs.disableTypeChecked] });

test.each([
  ['packages/epoch/src/a.ts', "import '@bsm/core';", true],
  ['packages/epoch/src/a.ts', "import '@bsm/filters';", false],
  ['packages/epoch/src/a.ts', "import '../../filters/src/index';", false],
  ['packages/pipeline/src/a.ts', "import '@bsm/recordings/node';", false],
  ['packages/recordings/src/a.ts', "import 'node:fs';", false],
  ['packages/recordings/src/node/a.ts', "import 'node:fs';", true],
  ['packages/filters/src/a.ts', 'export const bytes = Buffer.alloc(1);', false],
])('in %s, %s is allowed: %s', async (file, code, allowed) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(root, file) });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(
    allowed ? [] : [expect.stringMatching(/^no-restricted-/)],
  );
});
