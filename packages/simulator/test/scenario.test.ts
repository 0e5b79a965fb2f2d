import { readFileSync, readdirSync } from 'node:fs';
import { mean, quantile, variance } from '@bsm/numerics';
import { describe, expect, it } from 'vitest';
import { parseScenario, simulateScenario } from '../src';

const group = {
  target: [
    [1, 2, 3],
    [-1, -2, -3],
  ],
  nonTarget: [
    [0, 0, 0],
    [0.5, 0.5, 0.5],
  ],
  sigma: [1, 2],
  rho: 0.7,
  eta: 0.4,
};
const scenario = {
  groups: [
    group,
    {
      ...group,
      target: [
        [9, 9, 9],
        [9, 9, 9],
      ],
    },
  ],
  newParticipant: 0,
  sources: [1, 0],
  trainingCharacters: 3,
  sourceSequences: 10,
  testCharacters: 19,
  testSequences: 4,
  lengthScale: { target: 0.2, nonTarget: 0.3 },
  gamma: 1.2,
  matchPrior: 0.5,
  matchThreshold: 0.5,
};

const values = (epochs, target, at) =>
  epochs.filter(({ event }) => event.target === target).map(({ data }) => data[at]);

function correlation(a, b) {
  const covariance = mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);
  return covariance / Math.sqrt(variance(a) * variance(b));
}

describe('parseScenario', () => {
  const folder = new URL('../../../docs/scenarios/', import.meta.url);

  it.each(readdirSync(folder))('reads %s', (name) => {
    const json = JSON.parse(readFileSync(new URL(name, folder), 'utf8'));
    expect(parseScenario(json)).toEqual(json);
  });

  it.each([
    [null, 'content is wrong (invalid input: expected object'],
    [{ ...scenario, gamma: undefined }, 'gamma is wrong (it is missing)'],
    [{ ...scenario, gamma: 2.4 }, 'gamma'],
    [{ ...scenario, testSequence: 3 }, 'testSequence'],
    [{ ...scenario, testCharacters: 1.5 }, 'testCharacters'],
    [{ ...scenario, groups: [] }, 'groups'],
    [{ ...scenario, groups: [group, { ...group, rho: 1 }] }, 'groups[1].rho'],
    [{ ...scenario, groups: [group, { ...group, sigma: [1] }] }, 'groups[1].sigma'],
    [
      {
        ...scenario,
        groups: [
          group,
          {
            ...group,
            nonTarget: [
              [0, 0],
              [0, 0],
            ],
          },
        ],
      },
      'groups[1].nonTarget',
    ],
    [{ ...scenario, newParticipant: 2 }, 'newParticipant is wrong (expected a group from 0 to 1)'],
    [{ ...scenario, sources: [0, 5] }, 'sources[1]'],
  ])('names the fault in case %#', (json, text) => {
    expect(() => parseScenario(json)).toThrow(
      expect.objectContaining({ code: 'invalid-data', message: expect.stringContaining(text) }),
    );
  });
});

describe('simulateScenario', () => {
  const data = simulateScenario(scenario, { seed: 1 });
  const long = { ...scenario, testSequences: 100 };

  it('flashes every row and column once a sequence, and marks those with the attended key', () => {
    expect([data.calibration, ...data.sources, data.test].map(({ length }) => length)).toEqual([
      360, 360, 360, 912,
    ]);
    const sequence = data.test.filter(({ event }) => event.trial === 5 && event.sequence === 2);
    const lit = sequence.flatMap(({ event }) => event.keys).sort((a, b) => a - b);
    expect(lit).toEqual(Array.from({ length: 72 }, (_, index) => Math.floor(index / 2)));
    for (const { event } of data.test)
      expect(event.target).toBe(event.keys.includes(data.testKeys[event.trial]));
  });

  it("gives each source its group's response", () => {
    expect(data.sources.map((epochs) => Math.round(mean(values(epochs, true, 0))))).toEqual([9, 1]);
  });

  it('is seeded, and a shorter calibration is the start of a longer one', () => {
    const shorter = simulateScenario(scenario, { seed: 1, calibrationSequences: 2 });
    expect(shorter).toEqual({ ...data, calibration: data.calibration.slice(0, 72) });
    expect(simulateScenario(scenario, { seed: 2 }).test[0].data).not.toEqual(data.test[0].data);
  });

  it.each([
    ['normal', 1, 2.576],
    ['student-t', 0.5, 4.032],
  ])('draws %s noise with the stated scale, tails and correlations', (noise, scale, tailQuantile) => {
    const { test } = simulateScenario(long, { seed: 3, noise });
    const at = (index) => values(test, false, index);
    expect(Math.abs(mean(values(test, true, 5)) + 3)).toBeLessThan(0.1);
    expect(Math.abs(quantile(at(0).map(Math.abs), 0.99) / (scale * tailQuantile) - 1)).toBeLessThan(0.05);
    expect(Math.abs(variance(at(5)) / variance(at(0)) - 4)).toBeLessThan(0.2);
    expect(Math.abs(correlation(at(0), at(1)) - 0.7)).toBeLessThan(0.02);
    expect(Math.abs(correlation(at(0), at(2)) - 0.49)).toBeLessThan(0.03);
    expect(Math.abs(correlation(at(1), at(4)) - 0.4)).toBeLessThan(0.03);
  });

  it.each([{ noise: 'pink' }, { calibrationSequences: 0 }])('refuses %j', (options) => {
    expect(() => simulateScenario(scenario, { seed: 1, ...options })).toThrow(Object.keys(options)[0]);
  });
});
