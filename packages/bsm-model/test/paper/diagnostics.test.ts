import { expect, it } from 'vitest';
import { effectiveSampleSize, splitRHat } from '../../src/paper/diagnostics';

/** Three AR(1) chains on Park and Miller's generator, which any language reproduces exactly. */
function chains({ length, memory = 0, shift = 0, drift = 0 }) {
  return [0, 1, 2].map((chain) => {
    let state = 123456789 + 1000003 * chain;
    let level = 0;
    return Float64Array.from({ length }, (_, index) => {
      state = (state * 16807) % 2147483647;
      level = memory * level + state / 2147483647 - 0.5;
      return level + shift * chain + (drift * index) / length;
    });
  });
}

// The values of rhat_basic and ess_basic in the R package posterior 1.4.0.
it.each([
  [{ length: 400 }, 0.9997959729, 1197.934584],
  [{ length: 400, memory: 0.9 }, 1.0342523457, 84.2561213],
  [{ length: 401, memory: 0.5, shift: 0.2 }, 1.1333908451, 17.0168579],
  [{ length: 400, memory: 0.5, drift: 0.5 }, 1.0929259933, 23.6680014],
  [{ length: 400, memory: -0.3 }, 0.9988058975, 2348.3007005],
])('gives the reference values for %j', (settings, rHat, effectiveSamples) => {
  expect(splitRHat(chains(settings))).toBeCloseTo(rHat, 9);
  expect(effectiveSampleSize(chains(settings))).toBeCloseTo(effectiveSamples, 6);
});

it('passes a quantity that never changes, and fails chains stuck apart', () => {
  const [zeros, ones] = [0, 1].map((value) => new Float64Array(100).fill(value));
  expect([splitRHat([ones, ones]), effectiveSampleSize([ones, ones])]).toEqual([1, 200]);
  expect(splitRHat([zeros, ones])).toBe(Infinity);
  expect(effectiveSampleSize([zeros, ones])).toBeLessThan(5);
});
