import { readdirSync, readFileSync } from 'node:fs';
import { runReplication, summariseStudy } from '@bsm/pipeline';
import { parseScenario } from '@bsm/simulator';
import { describe, expect, it } from 'vitest';
import { workbench } from './support/cli';
import { dataPath, hasData } from './support/data';

function study(name, replications, methods = ['bsm-mixture', 'bsm-reference']) {
  const scenario = parseScenario(JSON.parse(readFileSync(dataPath('scenarios', `${name}.json`), 'utf8')));
  return summariseStudy(
    Array.from({ length: replications }, (_, index) => runReplication(scenario, { methods }, index)),
  );
}

describe.skipIf(!hasData)("the paper's scenarios", () => {
  it.each([
    ['one-channel-matched', 4.8],
    ['two-channel-matched', 7.3],
  ])("%s: finds both true matches, and needs no more than the paper's %d sequences", (name, published) => {
    const { matchProbability, sequencesTo95 } = study(name, 25, ['bsm-mixture']);
    expect(Math.min(...matchProbability.slice(0, 2))).toBeGreaterThanOrEqual(0.83);
    expect(Math.max(...matchProbability.slice(2))).toBeLessThanOrEqual(0.1);
    expect(sequencesTo95['bsm-mixture']).toBeLessThanOrEqual(published);
  });

  it.each(['one-channel-unmatched', 'two-channel-unmatched'])(
    '%s: matches nobody, and loses nothing',
    (name) => {
      const { matchProbability, sequencesTo95 } = study(name, 10);
      expect(Math.max(...matchProbability)).toBeLessThanOrEqual(0.1);
      expect(Math.abs(sequencesTo95['bsm-mixture'] - sequencesTo95['bsm-reference'])).toBeLessThanOrEqual(
        0.3,
      );
    },
  );

  it('cohort: chooses source 1 alone', () => {
    const { matchProbability } = study('cohort', 8, ['bsm']);
    expect(matchProbability.flatMap((probability, index) => (probability > 0.5 ? [index + 1] : []))).toEqual([
      1,
    ]);
  });
});

describe.skipIf(!hasData)('bsm-mixture on real recordings', () => {
  const { bsm } = workbench();

  // Per cent right after three sequences, from a separate implementation of the exact model.
  it.each([
    ['akimpech', '5x2', 45.2],
    ['bnci2015-003', '5x2', 25.6],
    ['bnci2015-003', '5x5', 50.4],
  ])('%s after %s is within 3 points of %d, or better', async (folder, calibration, expected) => {
    const files = readdirSync(dataPath(folder)).map((name) => dataPath(folder, name));
    const options = ['--method', 'bsm-mixture', '--calibration', calibration, '--sequences', 3, '--json'];
    const { methods } = await bsm('evaluate', ...files, ...options);
    expect(100 * methods[0].fixed[0].accuracy.mean).toBeGreaterThanOrEqual(expected - 3);
  });
});
