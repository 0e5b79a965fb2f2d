import { readFileSync } from 'node:fs';
import { runReplication, summariseStudy } from '@bsm/pipeline';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { workbench } from '../../../test/support/cli';

const { bsm, path, refusal, write } = workbench();
const shipped = readFileSync(
  new URL('../../../docs/scenarios/one-channel-matched.json', import.meta.url),
  'utf8',
);
const scenario = JSON.parse(shipped);
write('scenario.json', shipped);

describe('bsm study', () => {
  const quick = ['study', 'scenario.json', '--replications', 3, '--method', 'bsm,swlda'];

  it.each([1, 3])('gives what the library gives, on %i workers', async (workers) => {
    const options = { methods: ['bsm', 'swlda'], calibrationSequences: [3], noise: 'student-t', seed: 7 };
    const flags = ['--calibration-sequences', 3, '--noise', 'student-t', '--seed', 7, '--workers', workers];
    expect(await bsm(...quick, ...flags, '--json')).toEqual(
      summariseStudy([0, 1, 2].map((index) => runReplication(scenario, options, index))),
    );
  });

  it('prints its tables and saves every figure', async () => {
    const text = await bsm(
      ...quick,
      '--calibration-sequences',
      '1-2,4',
      '--sensitivity',
      '--csv',
      'study.csv',
    );
    for (const heading of [
      'After 4 calibration sequences',
      'Match probability',
      'Calibration sequences to 90%',
      'by kernel',
    ]) {
      expect(text).toContain(heading);
    }
    const { data: rows } = Papa.parse(readFileSync(path('study.csv'), 'utf8').trim(), { header: true });
    const counted = (name) => rows.filter(({ figure }) => figure === name).length;
    expect(
      ['matchProbability', 'accuracy', 'sequencesTo95', 'calibrationSequencesTo95'].map(counted),
    ).toEqual([3 * 6, (3 * 2 + 9) * 10, 3 * 2 + 9, 2 * 10]);
  });

  it('refuses bad input in one sentence', async () => {
    write('stray.json', JSON.stringify({ ...scenario, sources: [0, 7] }));
    expect(await refusal('study', 'stray.json')).toMatch(/stray\.json.*sources\[1\]/);
    expect(await refusal(...quick, '--calibration-sequences', '5-2')).toContain('rising range');
    expect(await refusal(...quick, '--csv', 'scenario.json')).toContain('also an input');
    expect(readFileSync(path('scenario.json'), 'utf8')).toBe(shipped);
  });
});
