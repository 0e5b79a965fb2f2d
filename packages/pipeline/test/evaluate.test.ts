import { describe, expect, test } from 'vitest';
import { evaluate } from '../src';
import { areaUnderCurve, bitsPerMinute, charactersPerMinute, estimate } from '../src/evaluation/metrics';
import { simulatedSession } from './people';

const cohort = (options = {}) =>
  [1, 3, 5].map((seed) => ({ id: `p${seed}`, session: simulatedSession(seed, 'BROWNFOX', options) }));

describe('metrics', () => {
  test('AUC counts ties as half', () => {
    expect(areaUnderCurve([3, 2], [2, 1, 0, 5])).toBe((3 + 2.5) / 8);
  });

  test('the information transfer rate runs from 0 at chance to log₂ K a selection', () => {
    expect(bitsPerMinute(1 / 36, 36, 60)).toBe(0);
    expect(bitsPerMinute(1, 32, 30)).toBe(10);
    expect(bitsPerMinute(0.9, 2, 60)).toBeCloseTo(0.531, 3);
  });

  test('an error costs a backspace', () => {
    expect([1, 0.75, 0.4].map((accuracy) => charactersPerMinute(accuracy, 10))).toEqual([6, 3, 0]);
  });

  test('one person has no standard error', () => {
    expect([estimate([1, 3]), estimate([1])]).toEqual([
      { mean: 2, standardError: 1 },
      { mean: 1, standardError: null },
    ]);
  });
});

test('accuracy rises with the sequences, for each method and person', async () => {
  const { sequences, methods } = await evaluate(cohort(), {
    methods: ['bsm-graded', 'toeplitz-lda', 'mdwm'],
    calibration: { characters: 4, sequences: 6 },
  });
  expect(sequences).toEqual([1, 2, 3, 4, 5, 6]);
  for (const { fixed, auc, people } of methods) {
    expect(fixed[5].accuracy.mean).toBeGreaterThan(Math.max(0.9, fixed[0].accuracy.mean));
    expect(auc.mean).toBeGreaterThan(0.8);
    expect(people.map(({ id }) => id)).toEqual(['p1', 'p3', 'p5']);
  }
});

test.each([{ characters: 2, sequences: 2 }, null])(
  'no label leaks: people who never attend are at chance after calibration %j',
  async (calibration) => {
    const { methods } = await evaluate(cohort({ attending: false }), { calibration, sequences: [6] });
    expect(methods[0].fixed[0].accuracy.mean).toBeLessThan(0.2);
    expect(methods[0].auc.mean).toBeCloseTo(0.5, 1);
  },
);

test('a later recording is tested in place of the rest of the first', async () => {
  const [first, ...others] = cohort();
  const later = simulatedSession(1, 'JUMPS', { attending: false });
  const { methods } = await evaluate([{ ...first, later }, ...others], { sequences: [6] });
  expect(methods[0].people).toMatchObject([{ id: 'p1' }]);
  expect(methods[0].fixed[0].accuracy.mean).toBeLessThan(0.3);
});

test('nobody may be in their own pool, or have nothing left to test', async () => {
  const [person] = cohort();
  await expect(evaluate([person, person])).rejects.toThrow('Two recordings are named p1');
  await expect(evaluate([person], { calibration: { characters: 8, sequences: 1 } })).rejects.toThrow(
    'p1 has no labelled character left',
  );
});
