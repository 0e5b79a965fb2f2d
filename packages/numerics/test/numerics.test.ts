import { describe, expect, test } from 'vitest';
import {
  cholesky,
  choleskySolve,
  congruence,
  identity,
  inverseRoot,
  logSumExp,
  mapEigenvalues,
  matrix,
  mean,
  multiply,
  multiplyTransposed,
  quantile,
  Random,
  shrink,
  softmax,
  submatrix,
  symmetricEigen,
  tabulate,
  trace,
  transpose,
  variance,
} from '../src';

const random = new Random(1);
const factor = tabulate(5, 9, () => random.normal());
const covariance = multiplyTransposed(factor, factor);
const closeTo = (values) => [...values].map((value) => expect.closeTo(value, 9));

describe('Random', () => {
  const draws = (seed, draw) => {
    const generator = new Random(seed);
    return Array.from({ length: 40_000 }, () => draw(generator));
  };

  test('repeats for a seed, and neighbouring seeds are unrelated', () => {
    const [first, again, next] = [7, 7, 8].map((seed) => draws(seed, (generator) => generator.normal()));
    expect(again).toEqual(first);
    expect(Math.abs(mean(first.map((value, index) => value * next[index])))).toBeLessThan(0.02);
  });

  test('normals have the moments and the tail of a normal', () => {
    const values = draws(2, (generator) => generator.normal());
    expect(Math.abs(mean(values))).toBeLessThan(0.02);
    expect(variance(values)).toBeCloseTo(1, 1);
    expect(quantile(values, 0.975)).toBeCloseTo(1.96, 1);
  });

  test('every order is equally likely', () => {
    const orders = draws(3, (generator) => generator.shuffled(['a', 'b', 'c']).join(''));
    expect(new Set(orders).size).toBe(6);
    for (const order of new Set(orders))
      expect(mean(orders.map((each) => +(each === order)))).toBeCloseTo(1 / 6, 2);
  });
});

describe('matrices', () => {
  test('products, transposes and parts', () => {
    const a = matrix(2, 3, Float64Array.of(1, 2, 3, 4, 5, 6));
    expect([...multiply(a, transpose(a)).data]).toEqual([14, 32, 32, 77]);
    expect([...multiplyTransposed(a, a).data]).toEqual([14, 32, 32, 77]);
    expect([...submatrix(a, [1], [2, 0]).data]).toEqual([6, 4]);
  });

  test('shrinking keeps the trace', () => {
    expect(trace(shrink(covariance, 0.3))).toBeCloseTo(trace(covariance), 9);
    expect(shrink(covariance, 0.3).data[1]).toBeCloseTo(0.7 * covariance.data[1], 9);
  });

  test('eigenvectors diagonalise, greatest value first', () => {
    const { values, vectors } = symmetricEigen(covariance);
    expect([...values]).toEqual([...values].sort((a, b) => b - a));
    expect([...congruence(vectors, covariance).data]).toEqual(
      closeTo(tabulate(5, 5, (i, j) => (i === j ? values[i] : 0)).data),
    );
  });

  test('roots square and whiten', () => {
    const root = mapEigenvalues(covariance, Math.sqrt);
    expect([...multiply(root, root).data]).toEqual(closeTo(covariance.data));
    expect([...congruence(inverseRoot(covariance), covariance).data]).toEqual(closeTo(identity(5).data));
  });

  test('Cholesky solves', () => {
    const x = Float64Array.of(1, -2, 3, 0, 5);
    const b = multiply(covariance, matrix(5, 1, x)).data;
    expect([...choleskySolve(cholesky(covariance), b)]).toEqual(closeTo(x));
  });

  test('impossible input is refused', () => {
    expect(() => cholesky(matrix(2, 2))).toThrow('not positive definite');
    expect(() => symmetricEigen(tabulate(2, 2, () => NaN))).toThrow('NaN');
  });
});

test('log weights do not overflow', () => {
  expect(logSumExp([1000, 1000])).toBeCloseTo(1000 + Math.LN2, 9);
  expect([...softmax([-2000, -2000 + Math.log(3), -Infinity])]).toEqual(closeTo([0.25, 0.75, 0]));
});
