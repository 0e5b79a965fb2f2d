import { inverseRoot, matrix, multiply, Random, tabulate } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { Noise, scatterOf } from '../../src/graded/noise';
import { person, range } from './support';

// Odd sizes reach the remainders of the unrolled loops.
const [WIDTH, LENGTH] = [5, 11];
const epochs = person(0, { channels: ['E1', 'E2', 'E3', 'E4', 'E5'], length: LENGTH, strength: 0 })
  .record(10, 10)
  .map(({ data }) => matrix(WIDTH, LENGTH, data));

describe('the noise model', () => {
  it('sums the lagged products as their definition does', () => {
    const { lags } = scatterOf(epochs.slice(0, 3));
    const expected = tabulate(LENGTH, WIDTH * WIDTH, (lag, pair) => {
      const [late, early] = [Math.floor(pair / WIDTH) * LENGTH + lag, (pair % WIDTH) * LENGTH];
      let total = 0;
      for (const { data } of epochs.slice(0, 3))
        for (const t of range(LENGTH - lag)) total += data[late + t] * data[early + t];
      return total;
    });
    expected.data.forEach((value, index) => expect(lags.data[index]).toBeCloseTo(value, 10));
  });

  it('whitens as the full inverse root does', () => {
    const noise = new Noise(scatterOf(epochs), epochs.length);
    const size = WIDTH * LENGTH;
    const columns = range(size).map(
      (i) => noise.times(matrix(WIDTH, LENGTH, new Float64Array(size).fill(1, i, i + 1))).data,
    );
    const random = new Random(1);
    const x = tabulate(WIDTH, LENGTH, () => random.normal());
    const exact = multiply(
      inverseRoot(tabulate(size, size, (i, j) => columns[j][i])),
      matrix(size, 1, x.data),
    );
    noise.whiten(x).data.forEach((value, index) => expect(value).toBeCloseTo(exact.data[index], 2));
  });
});
