import { describe, expect, test } from 'vitest';
import {
  BsmError,
  channelIndices,
  commonChannels,
  concatChunks,
  isBreak,
  requireInteger,
  requirePositive,
  requireProbability,
  sliceChunk,
} from '../src';

describe('channel names', () => {
  test('match in any order, letter case, prefix or naming system', () => {
    expect(channelIndices(['EEG Cz', 'FZ', 'T3-REF', 'Oz..'], ['Fz', 'T7', 'Oz', 'cz'])).toEqual([
      1, 2, 3, 0,
    ]);
  });

  test('an exact match wins', () => {
    expect(channelIndices(['cz', 'Cz'], ['Cz'])).toEqual([1]);
  });

  test('a missing one is named with those available', () => {
    expect(() => channelIndices(['Fz', 'Cz'], ['Cz', 'Pz'])).toThrow(/lacks Pz \(it has Fz, Cz\)/);
  });

  test('those in common keep their spelling', () => {
    expect(commonChannels(['PZ', 'C3', 'T5'], ['P7', 'Pz'])).toEqual(['PZ', 'T5']);
  });
});

test('a break is two lost samples, or time that does not advance', () => {
  const steps = [0.01, 0.02, 0.03, 0, -0.01, NaN];
  expect(steps.map((step) => isBreak(5, 5 + step, 100))).toEqual([false, false, true, true, true, true]);
});

test('slices join to the chunk they came from', () => {
  const info = { rate: 1, channels: ['a', 'b'], units: ['', ''] };
  const chunk = { info, samples: Float64Array.of(1, 2, 3, 4, 5, 6), timestamps: Float64Array.of(0, 1, 2) };
  expect([...sliceChunk(chunk, 1, 2).samples]).toEqual([3, 4]);
  expect(concatChunks([sliceChunk(chunk, 0, 1), sliceChunk(chunk, 1)])).toEqual(chunk);
});

test('an error from another copy of the package is a BsmError too', async () => {
  const copy = await import('../src/errors?copy');
  expect(copy.BsmError).not.toBe(BsmError);
  expect(new copy.BsmError('cancelled', 'Stopped.') instanceof BsmError).toBe(true);
  expect(new Error('Stopped.') instanceof BsmError).toBe(false);
});

test.each([
  [requirePositive, 0],
  [requirePositive, Infinity],
  [requireInteger, 1.5],
  [requireInteger, 0],
  [requireProbability, 1],
  [requireProbability, NaN],
])('%o refuses %s by name', (require, value) => {
  expect(() => require('The setting', value)).toThrow(`The setting must`);
});
