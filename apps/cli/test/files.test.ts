import { existsSync, readFileSync } from 'node:fs';
import { encodeMarker } from '@bsm/speller-decoder';
import { beforeAll, describe, expect, test } from 'vitest';
import { workbench } from '../../../test/support/cli';

const { bsm, refusal, path, write, simulate } = workbench();
const people = ['p3.xdf', 'p5.xdf', '=p6.xdf'];
const codeOf = ({ keys }) => keys && `${keys[1] === keys[0] + 1 ? keys[0] / 6 + 1 : keys[0] + 7}`;

beforeAll(async () => {
  for (const name of people) await simulate(name, { seed: Number(/\d/.exec(name)[0]), text: 'QUICKLY' });
  await simulate('first.xdf', { seed: 1, text: 'BROWN' });
  await simulate('later.xdf', { seed: 1, text: 'A_FOX' });
  await simulate('codes.xdf', { seed: 1, text: 'BROWN', marker: codeOf });
  await simulate('free.xdf', {
    seed: 1,
    text: 'AB',
    marker: (event) => encodeMarker({ ...event, cue: undefined, target: false }),
  });
  await simulate('small.xdf', { seed: 1, text: 'A', channels: ['Fz', 'Cz'] });
  await bsm('pool', 'add', 'pool.json', ...people);
  await bsm('calibrate', 'first.xdf', '--pool', 'pool.json', '--out', 'model.json');
});

test('inspect describes a recording, a pool and a model', async () => {
  expect(await bsm('inspect', 'first.xdf', '--json')).toMatchObject({
    rate: 256,
    flashes: 360,
    trials: 5,
    text: 'BROWN',
  });
  expect(await bsm('inspect', 'pool.json')).toContain('A pool of 3');
  expect(await bsm('inspect', 'model.json', '--json')).toMatchObject({ method: 'bsm-graded', rate: 32 });
});

test('a pool leaves out weak sources when told to, and lets one be removed', async () => {
  await simulate('absent.xdf', { seed: 2, text: 'QUICKLY', attending: false });
  const { sources } = await bsm(
    'pool',
    'add',
    'few.json',
    'p3.xdf',
    'absent.xdf',
    'p5.xdf',
    '--min-accuracy',
    0.6,
    '--json',
  );
  expect(sources.map(({ id }) => id)).toEqual(['p3', 'p5']);
  await bsm('pool', 'remove', 'few.json', 'p3');
  expect((await bsm('pool', 'list', 'few.json', '--json')).sources).toEqual([sources[1]]);
});

test('calibrate reports the matches, and repeats for a seed', async () => {
  const args = [
    'calibrate',
    'first.xdf',
    '--pool',
    'pool.json',
    '--method',
    'bsm',
    '--calibration',
    '5x2',
    '--seed',
    4,
    '--json',
  ];
  const result = await bsm(...args, '--out', 'a.json');
  await bsm(...args, '--out', 'b.json');
  expect(result).toMatchObject({
    method: 'bsm',
    flashes: 120,
    fitMs: expect.any(Number),
    matches: [{ id: 'p3' }, { id: 'p5' }, { id: '=p6' }],
  });
  expect(readFileSync(path('a.json'), 'utf8')).toBe(readFileSync(path('b.json'), 'utf8'));
});

describe('decode', () => {
  test('prints the text', async () => {
    expect(await bsm('decode', 'later.xdf', '--model', 'model.json', '--sequences', 6)).toBe('A FOX\n');
  });

  test('from a pool alone stops early, and saves what it learned', async () => {
    const { text, decisions } = await bsm(
      'decode',
      'first.xdf',
      '--pool',
      'pool.json',
      '--stop',
      0.999,
      '--out',
      'learned.json',
      '--json',
    );
    expect(text).toBe('BROWN');
    expect(Math.min(...decisions.map(({ sequences }) => sequences))).toBeLessThan(6);
    expect(await bsm('decode', 'later.xdf', '--model', 'learned.json', '--adapt', '--sequences', 6)).toBe(
      'A FOX\n',
    );
  });

  test('a language makes likely text quicker', async () => {
    write('words.txt', 'brown '.repeat(50));
    const flashing = async (...args) =>
      (await bsm('decode', 'first.xdf', '--model', 'model.json', '--json', ...args)).decisions.reduce(
        (sum, { sequences }) => sum + sequences,
        0,
      );
    const plain = await flashing();
    expect(await flashing('--language', 'en')).toBeLessThan(plain);
    expect(await flashing('--language', 'words.txt')).toBeLessThan(plain);
  });

  test('types nothing for a user who looks away, if asked', async () => {
    await simulate('away.xdf', { seed: 1, text: 'FOX', sequences: 10, attending: (trial) => trial !== 1 });
    expect(await bsm('decode', 'away.xdf', '--model', 'model.json', '--idle', '--unsure', 'nothing')).toBe(
      'FX\n',
    );
    expect(await bsm('decode', 'away.xdf', '--model', 'model.json')).toMatch(/^F.X\n$/);
  });
});

test('plain codes need their order, and a text labels them', async () => {
  expect(await refusal('calibrate', 'codes.xdf', '--text', 'BROWN', '--out', 'coded.json')).toMatch(/order/);
  await bsm('calibrate', 'codes.xdf', '--code-order', 'rows-first', '--text', 'BROWN', '--out', 'coded.json');
  expect(await bsm('decode', 'later.xdf', '--model', 'coded.json', '--sequences', 6)).toBe('A FOX\n');
});

test('evaluate exports a table in which no name is a formula', async () => {
  const { methods } = await bsm(
    'evaluate',
    ...people,
    '--method',
    'bsm-graded,swlda',
    '--sequences',
    '1,3',
    '--csv',
    'table.csv',
    '--json',
  );
  expect(methods.map(({ method, fixed }) => [method, fixed.length])).toEqual([
    ['bsm-graded', 2],
    ['swlda', 2],
  ]);
  const rows = readFileSync(path('table.csv'), 'utf8').trim().split('\r\n');
  expect(rows).toHaveLength(1 + 2 * 3 * 2);
  expect(rows.at(-1)).toMatch(/^swlda,"'=p6",n=3,/);
});

describe('bad input gets one sentence, and harms no file', () => {
  test.each([
    [
      'a cut-off above Nyquist',
      ['calibrate', 'first.xdf', '--band', '0.5,200', '--out', 'model.json'],
      /Nyquist|half/,
    ],
    [
      'no labels',
      ['calibrate', 'codes.xdf', '--code-order', 'rows-first', '--out', 'model.json'],
      /no labels/,
    ],
    ['no targets', ['calibrate', 'free.xdf', '--out', 'model.json'], /no flash as a target/],
    ['missing channels', ['decode', 'small.xdf', '--model', 'model.json'], /lacks P3/],
    ['a missing file', ['decode', 'nowhere.xdf', '--model', 'model.json'], /nowhere.xdf/],
    ['nothing to spell with', ['decode', 'later.xdf'], /--model or --pool/],
    ['a pool as the output', ['calibrate', 'first.xdf', '--out', 'pool.json'], /not a model/],
    ['a recording as the output', ['evaluate', 'p3.xdf', 'first.xdf', '--csv', 'first.xdf'], /also an input/],
    ['a model as the pool', ['pool', 'add', 'model.json', 'first.xdf'], /is a model/],
    ['one bad file among several', ['pool', 'add', 'pool.json', 'first.xdf', 'free.xdf'], /free.xdf/],
    [
      'a malformed size',
      ['calibrate', 'first.xdf', '--calibration', 'five', '--out', 'model.json'],
      /such as 5x2/,
    ],
  ])('%s', async (_, args, cause) => {
    const contents = () =>
      ['model.json', 'pool.json', 'first.xdf'].map((name) => readFileSync(path(name), 'latin1'));
    const before = contents();
    expect(await refusal(...args)).toMatch(cause);
    expect(contents()).toEqual(before);
  });

  test('a damaged pool', async () => {
    const damaged = readFileSync(path('pool.json'), 'utf8').slice(0, 5000);
    write('damaged.json', damaged);
    expect(await refusal('pool', 'add', 'damaged.json', 'first.xdf')).toContain('damaged.json is damaged');
    expect(await refusal('calibrate', 'first.xdf', '--pool', 'damaged.json', '--out', 'new.json')).toContain(
      'damaged',
    );
    expect([readFileSync(path('damaged.json'), 'utf8'), existsSync(path('new.json'))]).toEqual([
      damaged,
      false,
    ]);
  });
});
