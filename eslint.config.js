import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The import rule: which of our packages each one may use. */
const mayImport = {
  core: [],
  numerics: ['core'],
  'lsl-source': ['core'],
  filters: ['core'],
  epoch: ['core'],
  xdawn: ['core', 'numerics'],
  'bsm-model': ['core', 'numerics', 'xdawn'],
  'speller-decoder': ['core', 'numerics'],
  recordings: ['core'],
  baselines: ['core', 'numerics'],
  simulator: ['core', 'numerics'],
  pipeline: [
    'core',
    'numerics',
    'filters',
    'epoch',
    'xdawn',
    'bsm-model',
    'speller-decoder',
    'baselines',
    'simulator',
  ],
};

function importRule(name, { folder = 'src', node = false } = {}) {
  const forbidden = Object.keys(mayImport).filter((other) => !mayImport[name].includes(other));
  const portable = 'This code also runs in a browser.';
  const patterns = [
    {
      regex: `^@bsm/(${[...forbidden, 'cli', 'speller'].join('|')})(/|$)`,
      message: `@bsm/${name} may import only: ${mayImport[name].join(', ') || 'nothing'}.`,
    },
    { regex: '^\\.\\./.*/src(/|$)', message: 'Import another package by its name.' },
    ...(node ? [] : [{ regex: `^(node:.*|${builtinModules.join('|')})$`, message: portable }]),
  ];
  const nodeGlobals = ['process', 'Buffer', 'require', 'setImmediate', '__dirname'];
  return {
    files: [`packages/${name}/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': [
        node ? 'off' : 'error',
        ...nodeGlobals.map((global) => ({ name: global, message: portable })),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['**/dist/', '.nx/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{packages,apps}/*/src/**/*.{ts,tsx}', 'docs/examples/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'max-lines': ['error', { max: 300, skipBlankLines: true, skipComments: true }],
    },
  },
  Object.keys(mayImport).map((name) => importRule(name, { node: name === 'lsl-source' })),
  importRule('recordings', { folder: 'src/node', node: true }),
);
