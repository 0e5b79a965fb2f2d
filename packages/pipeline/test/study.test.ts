import { readFileSync } from 'node:fs';
import { parseScenario } from '@bsm/simulator';
import { describe, expect, it } from 'vitest';
import { METHODS, runReplication, summariseStudy } from '../src';

const file = new URL('../../../docs/scenarios/one-channel-matched.json', import.meta.url);
const scenario = { ...parseScenario(JSON.parse(readFileSync(file, 'utf8'))), sources: [1, 0, 2] };
const accuracyOf = ({ calibrations }, size = 0) => calibrations[size].methods[0].accuracy;

describe('runReplication', () => {
  const quick = { methods: ['toeplitz-lda'] };

  it("runs the paper's five methods after two sequences by default, and finds the true match", () => {
    const [{ sequences, methods, matchProbability }] = runReplication(scenario, {}, 0).calibrations;
    expect(sequences).toBe(2);
    expect(methods.map(({ method }) => method)).toEqual([
      'bsm-mixture',
      'bsm',
      'bsm-reference',
      'mdwm',
      'swlda',
    ]);
    expect(matchProbability.map((probability) => probability.toFixed(1))).toEqual(['0.0', '1.0', '0.0']);
  });

  it.each([...METHODS, 'mdwm'])('%s spells better the more sequences it sees', (method) => {
    const options = { methods: [method], calibrationSequences: [6] };
    const accuracy = accuracyOf(runReplication({ ...scenario, sources: [0, 0] }, options, 1));
    expect(accuracy).toHaveLength(10);
    expect(accuracy[0]).toBeLessThan(accuracy[9]);
    expect(accuracy[9]).toBeGreaterThan(0.85);
  });

  it('stays near chance when targets and non-targets are alike', () => {
    const groups = scenario.groups.map((group) => ({ ...group, target: group.nonTarget }));
    expect(
      Math.max(...accuracyOf(runReplication({ ...scenario, groups, testCharacters: 100 }, quick, 0))),
    ).toBeLessThan(0.1);
  });

  it('depends on the seed, the noise and the index, and not on what else is tried', () => {
    const first = runReplication(scenario, quick, 0);
    expect(structuredClone(first)).toEqual(runReplication(scenario, quick, 0));
    const wider = { methods: ['toeplitz-lda', 'swlda'], calibrationSequences: [5, 2] };
    expect(accuracyOf(runReplication(scenario, wider, 0), 1)).toEqual(accuracyOf(first));
    for (const [options, index] of [
      [{}, 1],
      [{ seed: 1 }, 0],
      [{ noise: 'student-t' }, 0],
    ]) {
      expect(accuracyOf(runReplication(scenario, { ...quick, ...options }, index))).not.toEqual(
        accuracyOf(first),
      );
    }
  });

  it("tries the valid kernels around the scenario's", () => {
    const replication = runReplication(
      { ...scenario, gamma: 2 },
      { methods: ['bsm-mixture'], sensitivity: true },
      0,
    );
    const kernels = replication.sensitivity.map(
      ({ lengthScale, gamma }) => `${lengthScale.target} ${lengthScale.nonTarget} ${gamma}`,
    );
    expect(kernels).toEqual(
      ['0.15 0.25', '0.2 0.3', '0.25 0.35'].flatMap((scales) => [`${scales} 1.95`, `${scales} 2`]),
    );
    expect(replication.sensitivity[3].accuracy).toEqual(accuracyOf(replication));
    expect(new Set(replication.sensitivity.map(({ accuracy }) => accuracy.join())).size).toBeGreaterThan(1);
  });

  it.each([
    { methods: [] },
    { methods: ['svm'] },
    { calibrationSequences: [] },
    { calibrationSequences: [2, 0] },
  ])('refuses %j', (options) => {
    expect(() => runReplication(scenario, options, 0)).toThrow(
      expect.objectContaining({ code: 'invalid-option' }),
    );
  });
});

describe('summariseStudy', () => {
  const replication = (index, match, afterFour, afterOne) => ({
    index,
    noise: 'normal',
    calibrations: [
      { sequences: 4, matchProbability: [match, 0], methods: [{ method: 'bsm', accuracy: afterFour }] },
      { sequences: 1, matchProbability: [0.5, 0.5], methods: [{ method: 'bsm', accuracy: afterOne }] },
    ],
    sensitivity: [{ lengthScale: { target: 0.2, nonTarget: 0.3 }, gamma: 1, accuracy: afterOne }],
    unconvergedFits: index,
  });
  const replications = [
    replication(0, 1, [17 / 20, 19 / 20, 18 / 20], [0.5, 0.9, 1]),
    replication(1, 0.5, [0.35, 0.85, 0.9], [0.1, 0.2, 0.85]),
  ];
  const study = summariseStudy(replications);

  it('counts the sequences to each level when it is first reached, and the most tried when it never is', () => {
    expect(study).toMatchObject({
      replications: 2,
      matchProbability: [0.75, 0],
      sequencesTo85: { bsm: 1.5 },
      sequencesTo90: { bsm: 2.5 },
      sequencesTo95: { bsm: 2.5 },
      sensitivity: [{ gamma: 1, sequencesTo85: { mean: 2.5, standardError: 0.5 } }],
      unconvergedFits: 1,
    });
    const [first] = study.calibrations[0].methods[0].accuracy;
    expect(first).toEqual({ mean: expect.closeTo(0.6), standardError: expect.closeTo(0.25) });
  });

  it('counts the calibration sequences likewise, if several sizes were tried', () => {
    const needed = study.calibrationNeeded.map((entry) => [
      entry.testSequences,
      entry.sequencesTo85.mean,
      entry.sequencesTo95.mean,
    ]);
    expect(needed).toEqual([
      [1, 4, 4],
      [2, 2.5, 4],
      [3, 1, 2.5],
    ]);
    const [{ calibrations }] = replications;
    expect(
      summariseStudy([{ ...replications[0], calibrations: [calibrations[0]] }]).calibrationNeeded,
    ).toEqual([]);
  });

  it('gives the same bits in any order', () => {
    const three = [0.1, 0.2, 0.3].map((match, index) => replication(index, match, [1], [1]));
    expect(summariseStudy([...three].reverse())).toEqual(summariseStudy(three));
  });

  it('refuses nothing at all, and a mixture of studies', () => {
    expect(() => summariseStudy([])).toThrow('at least one');
    expect(() => summariseStudy([replications[0], { ...replications[1], noise: 'student-t' }])).toThrow(
      'different options',
    );
  });
});
