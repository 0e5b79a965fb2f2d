import { calibrate, isFlash, spellSession, toSession } from '@bsm/pipeline';
import { openRecording } from '@bsm/recordings/node';
import { simulateRecording } from '@bsm/simulator';
import { lastValueFrom, of, toArray } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { range } from '../packages/recordings/test/support/build';
import { workbench } from './support/cli';
import { ENDINGS, saveAs } from './support/save-as';

const { bsm, refusal, start, path, write } = workbench();
const record = (seed, text) => simulateRecording({ seed, text, sequences: 6, strength: 1.5 });
const [first, later] = [record(1, 'BROWN'), record(1, 'FOX')];
const stop = { sequences: 6 };

const sessionOf = ({ keyboard, events, signal }) => ({ keyboard, events, signal$: of(signal) });
const decisionsOn = (session, options) =>
  lastValueFrom(spellSession(session, { stop, ...options }).pipe(toArray()));

let model;
beforeAll(async () => {
  model = await calibrate(sessionOf(first));
});

describe('a speller session', () => {
  it.each(ENDINGS)('gives its text from a .%s file', async (ending) => {
    await saveAs(path(`later.${ending}`), later);
    const session = toSession(await openRecording(path(`later.${ending}`)), { codeOrder: 'rows-first' });
    const decisions = await decisionsOn(session, { model });
    expect(decisions.at(-1).text).toBe('FOX');
    expect(decisions.map(({ flashes }) => flashes)).toEqual([72, 72, 72]);
  });

  it('with target marks and no flash codes joins a pool, but cannot be spelled', async () => {
    await saveAs(path('marks.edf'), record(3, 'QUICKLY'), { codeOf: ({ target }) => (target ? 2 : 1) });
    await saveAs(path('codes.vhdr'), first);
    write('marks.json', '{ "target": 2, "nonTarget": 1 }');
    const marks = ['marks.edf', '--mapping', 'marks.json'];
    const { sources } = await bsm('pool', 'add', 'pool.json', ...marks, '--json');
    expect(sources.map(({ id }) => id)).toEqual(['marks']);
    const { text } = await bsm(
      'decode',
      'codes.vhdr',
      '--code-order',
      'rows-first',
      '--pool',
      'pool.json',
      '--json',
    );
    expect(text).toBe('BROWN');
    expect((await start('decode', ...marks, '--pool', 'pool.json').finished).stderr).toMatch(
      /error: .*which keys/,
    );
  });
});

describe('a marker mapping', () => {
  it('may spell the codes of a BrainVision file as the file does', async () => {
    await saveAs(path('mapped.vhdr'), later);
    const codes = range(12, (at) => `S${String(at + 1).padStart(3)}`);
    const dialect = { rows: codes.slice(0, 6), columns: codes.slice(6) };
    const { events } = toSession(await openRecording(path('mapped.vhdr')), { dialect });
    const keysOf = (all) => all.filter(isFlash).map(({ keys }) => keys);
    expect(keysOf(events)).toEqual(keysOf(later.events));
  });

  it('matches accents however they are encoded', async () => {
    const rows = range(
      200,
      (at) => `${at / 100},${Math.sin(at)},${{ 10: 'de\u0301viant', 50: 'standard\0' }[at] ?? ''}`,
    );
    write('words.csv', ['time,Cz,marker', ...rows].join('\n'));
    const dialect = { target: ['d\u00e9viant'], nonTarget: ['standard'] };
    const { events } = toSession(await openRecording(path('words.csv')), { dialect });
    expect(events.filter(isFlash).map(({ target }) => target)).toEqual([true, false]);
  });

  it.each([
    ['{\n  "target": 2,\n  "nonTarget": 1,\n}', /line 4/],
    ['{\n  "target": NaN,\n  "nonTarget": 1\n}', /NaN/],
  ])('that is not JSON is refused in one line that shows the place, case %#', async (content, place) => {
    write('one.csv', 'time,Cz\n0,1\n0.01,2\n0.02,3\n');
    write('broken.json', content);
    expect(await refusal('inspect', 'one.csv', '--mapping', 'broken.json')).toMatch(place);
  });
});

/** `change` turns the values of one sample into the new ones. */
function altered(recording, change, description = {}) {
  const { info, samples, timestamps } = recording.signal;
  const width = info.channels.length;
  const rows = Array.from(timestamps, (_, at) =>
    change([...samples.subarray(at * width, (at + 1) * width)], at),
  );
  const channels = description.channels ?? info.channels;
  const units = channels.map(() => description.unit ?? info.units[0]);
  const signal = {
    info: { rate: info.rate, channels, units },
    samples: Float64Array.from(rows.flat()),
    timestamps,
  };
  return sessionOf({ ...recording, signal });
}

describe('the decisions', () => {
  const names = first.info.channels;
  const logOdds = (decisions) =>
    decisions.map(({ probability }) => Math.log(probability / (1 - probability)));
  const early = { stop: { sequences: 1 } };

  it.each([
    ['volts', (row) => row.map((value) => value / 1e6), { unit: 'V' }, []],
    ['raw counts with an offset', (row) => row.map((value) => value / 0.02235 + 3.6e6), { unit: '' }, []],
    [
      'channels in another order and spelling',
      (row) => row.toReversed(),
      { channels: names.map((name) => `EEG ${name.toUpperCase()}`).reverse() },
      [],
    ],
    [
      'flat, counter and accelerometer channels among the EEG',
      (row, at) => [7, ...row, at % 256, Math.sin(at / 300)],
      { channels: ['C3', ...names, 'Ch9', 'AccX'] },
      ['C3', 'Ch9', 'AccX'],
    ],
  ])('are the same with %s', async (_, change, description, leftOut) => {
    const reported = [];
    const onNotice = ({ channels = [] }) => reported.push(...channels);
    const own = await calibrate(altered(first, change, description), { onNotice });
    const decisions = await decisionsOn(altered(later, change, description), { model: own, ...early });
    const expected = await decisionsOn(sessionOf(later), { model, ...early });
    expect(decisions.at(-1).text).toBe(expected.at(-1).text);
    expect(logOdds(decisions)).toEqual(logOdds(expected).map((value) => expect.closeTo(value, 2)));
    expect(reported.sort()).toEqual(leftOut.sort());
  });

  it('are the same when a model made in microvolts meets volts', async () => {
    const inVolts = altered(later, (row) => row.map((value) => value / 1e6), { unit: 'V' });
    const decisions = await decisionsOn(inVolts, { model, ...early });
    const expected = await decisionsOn(sessionOf(later), { model, ...early });
    expect(logOdds(decisions)).toEqual(logOdds(expected).map((value) => expect.closeTo(value, 2)));
  });

  it.each([
    [
      'an average reference',
      (row) => row.map((value) => value - row.reduce((a, b) => a + b) / row.length),
      {},
    ],
    ['a duplicated channel', (row) => [...row, row[1]], { channels: [...names, 'C1'] }],
  ])('are right with %s', async (_, change, description) => {
    const own = await calibrate(altered(first, change, description));
    const decisions = await decisionsOn(altered(later, change, description), { model: own });
    expect(decisions.at(-1).text).toBe('FOX');
  });
});
