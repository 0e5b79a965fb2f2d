import { sliceChunk } from '@bsm/core';
import { parseKeyboard } from '@bsm/speller-decoder';
import { from, Subject } from 'rxjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { calibrate, decodeModel, encodeModel, METHODS, spell, spellSession } from '../src';
import { collect, relabelled, simulatedPool, simulatedSession, textOf } from './people';

const training = simulatedSession(1, 'BROWN');
const later = simulatedSession(1, 'JUMP');
const stop = { sequences: 6 };
let pool;
let model;

beforeAll(async () => {
  pool = await simulatedPool([3, 5, 6, 7]);
  model = await calibrate(training, { pool });
});

test.each(METHODS)('%s spells a later session, also after being stored', async (method) => {
  const fitted = await calibrate(training, { pool, method });
  const decisions = await collect(spellSession(later, { model: fitted, stop }));
  expect(textOf(decisions)).toBe('JUMP');
  expect(await collect(spellSession(later, { model: decodeModel(encodeModel(fitted)), stop }))).toEqual(
    decisions,
  );
});

describe('with no calibration', () => {
  test('a pool alone spells', async () => {
    expect(textOf(await collect(spellSession(later, { pool, stop })))).toBe('JUMP');
  });

  test('labels change nothing', async () => {
    const lying = relabelled(later, (event) => event.keys?.includes(0));
    const options = { pool, stop: { probability: 0.95 } };
    expect(await collect(spellSession(lying, options))).toEqual(await collect(spellSession(later, options)));
  });

  test('what was learned can be saved and resumed', async () => {
    let snapshot;
    await collect(spellSession(training, { pool, stop, onModel: (latest) => (snapshot = latest) }));
    const resumed = decodeModel(encodeModel(snapshot()));
    expect(textOf(await collect(spellSession(later, { model: resumed, adapt: true, stop })))).toBe('JUMP');
  });

  test('a pool from another amplifier and cap serves through the shared channels', async () => {
    const other = await simulatedPool([3, 5, 6, 7], {
      rate: 500,
      channels: ['C3', 'Cz', 'Pz', 'P3', 'P4', 'PO7', 'PO8', 'Oz'],
    });
    const notices = [];
    const decisions = await collect(
      spellSession(later, { pool: other, stop, onNotice: (notice) => notices.push(notice) }),
    );
    expect(textOf(decisions)).toBe('JUMP');
    expect(notices).toContainEqual(expect.objectContaining({ code: 'channel-left-out', channels: ['Fz'] }));
  });

  test('a cap with nothing in common is refused, naming both', async () => {
    const stranger = simulatedSession(1, 'A', { channels: ['Fp1', 'Fp2', 'T7'] });
    await expect(collect(spellSession(stranger, { pool, stop }))).rejects.toThrow(/Fp1.*PO7|PO7.*Fp1/);
  });
});

/** Plays a session through hot streams, with each marker `lag` seconds after its samples. */
function playLive({ signal, events }, options, { lag = 0, complete = true } = {}) {
  const [signal$, events$] = [new Subject(), new Subject()];
  const decisions = [];
  const subscription = signal$
    .pipe(spell(events$, options))
    .subscribe((decision) => decisions.push(decision));
  const waiting = [...events];
  for (let start = 0; start < signal.timestamps.length; start += 37) {
    while (waiting[0]?.time + lag < signal.timestamps[start]) events$.next(waiting.shift());
    signal$.next(sliceChunk(signal, start, start + 37));
  }
  for (const event of waiting) events$.next(event);
  if (complete) [events$, signal$].forEach((stream) => stream.complete());
  subscription.unsubscribe();
  return { decisions, stillObserved: signal$.observed || events$.observed };
}

describe('live', () => {
  test.each([0, 3])('gives the decisions of the recording, with markers %d s late', async (lag) => {
    const options = { model, adapt: true, stop: { probability: 0.99 } };
    expect(playLive(later, options, { lag }).decisions).toEqual(await collect(spellSession(later, options)));
  });

  test('decides a short trial when it ends, and lets go of both streams', () => {
    const { decisions, stillObserved } = playLive(
      later,
      { model, stop: { sequences: 15 } },
      { complete: false },
    );
    expect(textOf(decisions)).toBe('JUMP');
    expect(stillObserved).toBe(false);
  });

  test('calibrates on the first trials and spells the rest', () => {
    const { decisions } = playLive(simulatedSession(1, 'BROWNFOX'), { calibration: { trials: 5 }, stop });
    expect(textOf(decisions)).toBe('FOX');
  });

  test('has the model as soon as the last cued trial is in', () => {
    const models = [];
    playLive(
      training,
      { calibration: { trials: 5 }, stop, onModel: (snapshot) => models.push(snapshot()) },
      { complete: false },
    );
    expect(models.map(({ method }) => method)).toEqual(['bsm-graded']);
  });

  test('a trial lost in a gap is reported and types nothing', async () => {
    const [begin, end] = ['trial-start', 'trial-end'].map(
      (kind) => later.events.find((event) => event.kind === kind && event.trial === 1).time,
    );
    const indexAt = (time) => later.signal.timestamps.findIndex((stamp) => stamp >= time);
    const pieces = [
      sliceChunk(later.signal, 0, indexAt(begin + 1.5)),
      sliceChunk(later.signal, indexAt(end + 0.9)),
    ];
    const decisions = await collect(from(pieces).pipe(spell(from(later.events), { model, stop })));
    expect(textOf(decisions)).toBe('J·MP');
    expect(decisions[1].status).toBe('damaged');
  });
});

test("the markers' keyboard wins over the model's", async () => {
  const keyboard = parseKeyboard('123/456/789/*0#');
  const dialling = simulatedSession(1, '90#', { keyboard, sequences: 10 });
  expect(textOf(await collect(spellSession(dialling, { model, stop: { sequences: 10 } })))).toBe('90#');
});

describe('bad input', () => {
  test.each([
    ['no labels', () => undefined],
    ['marks no flash as a target', () => false],
  ])('calibration on a recording that has %s', async (cause, labelOf) => {
    await expect(calibrate(relabelled(training, labelOf))).rejects.toMatchObject({
      code: 'missing-labels',
      message: expect.stringContaining(cause),
    });
  });

  test('a calibration longer than the recording', async () => {
    await expect(calibrate(training, { calibration: { characters: 9, sequences: 2 } })).rejects.toThrow(
      'at most 5x6',
    );
  });

  test("a stream that lacks the model's channels", async () => {
    const fewer = simulatedSession(1, 'A', { channels: ['Fz', 'Cz', 'Pz'] });
    await expect(collect(spellSession(fewer, { model, stop }))).rejects.toThrow('lacks P3');
  });

  test('another band than the pool was made with', async () => {
    await expect(calibrate({ ...training, band: { low: 0.5, high: 6 } }, { pool })).rejects.toMatchObject({
      code: 'preparation-mismatch',
    });
  });

  test('adapting a model that cannot learn', async () => {
    const fixed = await calibrate(training, { method: 'swlda' });
    await expect(collect(spellSession(later, { model: fixed, adapt: true, stop }))).rejects.toThrow(
      'swlda cannot learn',
    );
  });
});
