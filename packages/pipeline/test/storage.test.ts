import { BsmError } from '@bsm/core';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import {
  addToPool,
  calibrate,
  decodeModel,
  decodePool,
  encodeModel,
  encodePool,
  removeFromPool,
} from '../src';
import { simulatedPool, simulatedSession } from './people';

const small = { channels: ['Cz', 'Pz', 'Oz'] };
let pool;
let texts;

beforeAll(async () => {
  pool = await simulatedPool([3, 5], small);
  const modelText = async (method) =>
    encodeModel(await calibrate(simulatedSession(1, 'BROWN', small), { pool, method }));
  texts = {
    pool: encodePool(pool),
    graded: await modelText('bsm-graded'),
    paper: await modelText('bsm'),
    linear: await modelText('swlda'),
  };
});

test('a pool comes back bit for bit', () => {
  expect(decodePool(texts.pool)).toEqual(pool);
});

test('a pool does not grow with the recordings, as it holds no EEG', async () => {
  const longer = encodePool(await simulatedPool([3, 5], { ...small, sequences: 24 }));
  expect(longer.length / texts.pool.length).toBeLessThan(1.02);
});

test('names in a pool are unique, and removing one leaves the rest', async () => {
  await expect(addToPool(pool, 'p3', simulatedSession(1, 'A', small))).rejects.toThrow('already has');
  expect(removeFromPool(pool, 'p3').sources).toEqual([pool.sources[1]]);
  expect(() => removeFromPool(pool, 'nobody')).toThrow('p3, p5');
});

test.each([
  ['cut short', (text) => text.slice(0, 999), 'cut short'],
  [
    'with one number changed',
    (text) => text.replace(/("float64":".{20})(.)/, (_, kept, old) => kept + (old === 'A' ? 'B' : 'A')),
    'altered',
  ],
  ['from a later release', (text) => text.replace('"version":1', '"version":999'), 'upgrade'],
  ['with another epoch length', (text) => text.replace('"length":25', '"length":20'), 'damaged'],
  ['that is other JSON', () => '[1]', 'neither'],
])('a file %s is refused', (_, damage, cause) => {
  expect(() => decodePool(damage(texts.pool))).toThrow(cause);
  for (const kind of ['graded', 'paper', 'linear'])
    expect(() => decodeModel(damage(texts[kind]))).toThrow(cause);
});

test('a pool is not taken for a model', () => {
  expect(() => decodeModel(texts.pool, 'lab.json')).toThrow('lab.json is a pool');
});

test.each(['pool', 'graded', 'paper', 'linear'])(
  'any field of a %s file may be replaced without a crash',
  (kind) => {
    const pathsIn = (value) =>
      typeof value === 'object' && value !== null
        ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
        : [];
    const junk = fc.constantFrom(null, undefined, -1, 0, 1e9, 'x', [], {});
    const property = fc.property(
      fc.constantFrom(...pathsIn(JSON.parse(texts[kind]))),
      junk,
      (path, value) => {
        const document = JSON.parse(texts[kind]);
        path.slice(0, -1).reduce((parent, key) => parent[key], document)[path.at(-1)] = value;
        try {
          (kind === 'pool' ? decodePool : decodeModel)(JSON.stringify(document));
        } catch (error) {
          expect(error).toBeInstanceOf(BsmError);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  },
);
