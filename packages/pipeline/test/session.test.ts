import { encodeMarker } from '@bsm/speller-decoder';
import { map } from 'rxjs';
import { describe, expect, test } from 'vitest';
import {
  addToPool,
  calibrate,
  copiedText,
  DEFAULT_PREPARATION,
  isFlash,
  spellSession,
  toSession,
} from '../src';
import { collect, relabelled, simulatedSession, storedRecording, textOf } from './people';

const session = simulatedSession(1, 'BROWN');
const trackOf = (name, events) => ({
  name,
  type: 'Markers',
  markers: events.map((event) => ({ time: event.time, value: encodeMarker(event) })),
});
const recordingWith = (...tracks) => ({
  kind: 'continuous',
  info: session.signal.info,
  signal$: session.signal$,
  tracks,
  setup: {},
});
const notes = { name: 'notes', type: 'Markers', markers: [{ time: 1, value: 'door opened' }] };

describe('a continuous recording', () => {
  test('finds the track with the flashes', () => {
    expect(copiedText(toSession(recordingWith(notes, trackOf('speller', session.events))))).toBe('BROWN');
  });

  test('lists the tracks when several have flashes', () => {
    const recording = recordingWith(trackOf('left', session.events), trackOf('right', session.events));
    expect(() => toSession(recording)).toThrow('"left", "right"');
    expect(copiedText(toSession(recording, { markers: 'right' }))).toBe('BROWN');
  });

  test('is labelled by its text', () => {
    const recording = recordingWith(trackOf('speller', relabelled(session, () => undefined).events));
    const targetsOf = ({ events }) => events.filter(isFlash).map(({ target }) => target);
    expect(copiedText(toSession(recording))).toBeUndefined();
    expect(targetsOf(toSession(recording, { text: 'BROWN' }))).toEqual(targetsOf(session));
    expect(() => toSession(recording, { text: 'BROW' })).toThrow(
      '4 characters but the recording has 5 trials',
    );
  });

  test('says when a text contradicts its labels', () => {
    const messages = [];
    const onNotice = ({ message }) => messages.push(message);
    for (const text of ['BROWN', 'BRAWL'])
      toSession(recordingWith(trackOf('speller', session.events)), { text, onNotice });
    expect(messages).toEqual([expect.stringContaining('2 of 5 trials')]);
  });

  test('a known delay is undone', async () => {
    const timestamps = session.signal.timestamps.map((time) => time + 0.25);
    const late = {
      ...recordingWith(trackOf('speller', session.events)),
      signal$: session.signal$.pipe(map((chunk) => ({ ...chunk, timestamps }))),
    };
    const options = { model: await calibrate(session), stop: { sequences: 6 } };
    expect(textOf(await collect(spellSession(toSession(late, { delay: 0.25 }), options)))).toBe('BROWN');
    expect(textOf(await collect(spellSession(toSession(late), options)))).not.toBe('BROWN');
  });
});

describe('stored epochs', () => {
  test.each([0.125, 0.175, 0.25])(
    'show by their overlap that flashes were %d s apart',
    async (flashInterval) => {
      const recording = await storedRecording(simulatedSession(1, 'AB', { flashInterval }));
      const [first, second] = toSession(recording).events.filter(isFlash);
      expect(second.time - first.time).toBeCloseTo(flashInterval, 2);
    },
  );

  test('that do not overlap say what is assumed', async () => {
    const notices = [];
    toSession(await storedRecording(simulatedSession(1, 'AB', { flashInterval: 1 })), {
      onNotice: ({ code }) => notices.push(code),
    });
    expect(notices).toEqual(['assumption']);
  });

  test('lose a trigger channel, which would give the labels away, and a flat one', async () => {
    const { info, epochs, ...rest } = await storedRecording(session);
    const wider = { ...info, channels: [...info.channels, 'STI 014', 'A1'], units: [...info.units, '', ''] };
    const widen = ({ data, event, artefacts }) => {
      const added = new Float64Array(2 * info.length).fill(+event.target, 0, 2);
      return { info: wider, data: Float64Array.of(...data, ...added), event, artefacts };
    };
    const left = [];
    const model = await calibrate(toSession({ ...rest, info: wider, epochs: epochs.map(widen) }), {
      onNotice: ({ channels }) => left.push(...channels),
    });
    expect([model.channels, left]).toEqual([info.channels, ['STI 014', 'A1']]);
  });

  test('are put in the order of their trials', async () => {
    const recording = await storedRecording(session);
    expect(copiedText(toSession({ ...recording, epochs: recording.epochs.toReversed() }))).toBe('BROWN');
  });

  test('without trials are cut by a count of sequences, or say that they are one character', async () => {
    const stored = await storedRecording(session);
    const epochs = stored.epochs.map((epoch) => ({ ...epoch, event: { ...epoch.event, trial: undefined } }));
    expect(copiedText(toSession({ ...stored, epochs }, { sequencesPerTrial: 6 }))).toBe('BROWN');
    const messages = [];
    toSession({ ...stored, epochs }, { onNotice: ({ message }) => messages.push(message) });
    expect(messages).toEqual([expect.stringContaining('one character')]);
  });

  test('with target marks but no codes join a pool, and cannot be spelled', async () => {
    const recording = await storedRecording(session);
    const uncoded = toSession({
      ...recording,
      epochs: recording.epochs.map((epoch) => ({ ...epoch, event: { target: epoch.event.target } })),
    });
    const pool = await addToPool(undefined, 'uncoded', uncoded);
    expect(pool.sources).toMatchObject([{ id: 'uncoded', targets: 60 }]);
    await expect(collect(spellSession(uncoded, { pool, stop: { sequences: 1 } }))).rejects.toThrow(
      'which keys',
    );
  });

  test('serve a continuous signal only once their band is stated', async () => {
    const recording = await storedRecording(session, { ...DEFAULT_PREPARATION, rate: 128, length: 110 });
    const spellWith = async (options) =>
      collect(
        spellSession(simulatedSession(1, 'JUMP'), {
          model: await calibrate(toSession(recording, options)),
          stop: { sequences: 6 },
        }),
      );
    await expect(spellWith({})).rejects.toMatchObject({ code: 'preparation-mismatch' });
    expect(textOf(await spellWith({ band: DEFAULT_PREPARATION.band }))).toBe('JUMP');
  });
});
