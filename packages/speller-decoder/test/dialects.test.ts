import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { DEFAULT_KEYBOARD, encodeMarker, parseKeyboard, parseMarkerMapping, spellerEvents } from '../src';
import { collect, eventsOf, markersOf } from './support';

const keyboard = parseKeyboard('ABC/DEF');
/** Such as `012+` for a target flash of keys 0, 1 and 2. */
const summary = (flashes) =>
  flashes
    .map(({ keys, target }) => keys.join('') + (target === undefined ? '' : target ? '+' : '-'))
    .join(' ');

describe('bsm', () => {
  const json = (...messages) => markersOf(messages.map((message) => JSON.stringify({ bsm: 1, ...message })));
  const trial = [
    { kind: 'trial-start', time: 1, trial: 0, cue: 4, keyboard },
    { kind: 'flash', time: 2, trial: 0, keys: [3, 4, 5], target: true },
    { kind: 'trial-end', time: 3, trial: 0, flashes: 1, aborted: true },
  ];

  it('gives back each event as its marker arrives', () => {
    const markers$ = new Subject();
    const events = collect(markers$.pipe(spellerEvents()));
    trial.forEach((event, index) => {
      markers$.next({ time: event.time, value: encodeMarker(event) });
      expect(events).toEqual(trial.slice(0, index + 1));
    });
  });

  it('keeps its wire format', () => {
    const decision = {
      kind: 'decision',
      time: 3,
      trial: 0,
      status: 'sure',
      key: 4,
      symbol: 'E',
      probability: 0.97,
      flashes: 10,
      sequences: 2,
      text: 'SECRET',
    };
    expect([...trial, decision].map(encodeMarker)).toEqual([
      '{"bsm":1,"kind":"trial-start","trial":0,"cue":4,"keyboard":{"rows":2,"columns":3,"symbols":["A","B","C","D","E","F"]}}',
      '{"bsm":1,"kind":"flash","trial":0,"keys":[3,4,5],"target":true}',
      '{"bsm":1,"kind":"trial-end","trial":0,"flashes":1,"aborted":true}',
      '{"bsm":1,"kind":"decision","trial":0,"status":"sure","key":4,"symbol":"E","probability":0.97,"flashes":10,"sequences":2}',
    ]);
    expect(eventsOf(markersOf([encodeMarker(decision)]))).toMatchObject({ events: [], notices: [] });
  });

  it('labels flashes from the cue, which lasts one trial', () => {
    const flash = (key) => ({ kind: 'flash', keys: [key] });
    const start = { kind: 'trial-start' };
    expect(summary(eventsOf(json({ ...start, cue: 1 }, flash(0), flash(1), start, flash(1))).flashes)).toBe(
      '0- 1+ 1',
    );
  });

  it('renumbers trials and survives lost starts, ends and flashes', () => {
    const { ends, notices } = eventsOf(
      json(
        { kind: 'flash', trial: 7, keys: [0] },
        { kind: 'flash', trial: 8, keys: [1] },
        { kind: 'trial-end', trial: 8, flashes: 3 },
      ),
    );
    expect(ends).toMatchObject([
      { trial: 0, flashes: 1 },
      { trial: 1, flashes: 1 },
    ]);
    expect(notices).toMatchObject([{ message: expect.stringMatching(/3 flashes.*only 1/) }]);
  });

  it('ignores, with a notice, what is malformed or out of bounds', () => {
    const bad = [
      ...json({ kind: 'flash', keys: [6] }, { kind: 'flash', keys: '1' }, { kind: 'blink' }),
      ...markersOf(['{"bsm":1,', `{"bsm":1,"kind":"flash","keys":[1]${' '.repeat(200_000)}}`]),
    ];
    const { flashes, notices } = eventsOf([...json({ kind: 'trial-start', keyboard }), ...bad]);
    expect(flashes).toEqual([]);
    expect(notices).toHaveLength(5);
    expect(Math.max(...notices.map(({ message }) => message.length))).toBeLessThan(200);
  });

  it('refuses a newer version, and a keyboard of another size than the one given', () => {
    expect(() => eventsOf(json({ bsm: 2, kind: 'flash' }))).toThrow(/version 2/);
    expect(() => eventsOf(json({ kind: 'trial-start', keyboard }), { keyboard: DEFAULT_KEYBOARD })).toThrow(
      /6 keys/,
    );
  });
});

it('uses the fallback keyboard only where the markers name none', () => {
  const options = { fallbackKeyboard: keyboard, codeOrder: 'rows-first', streamType: 'LSL_Marker_Strings' };
  const read = (...values) => eventsOf(markersOf(values), options);
  expect(summary(read(1, 2, 3, 5).flashes)).toBe('012 345 03 25');
  expect(read('p300,s,6,-1,1').starts[0].keyboard).toBeUndefined();
  expect(read('p300,s,4,-1,1').starts[0].keyboard.symbols).toHaveLength(4);
  const start = { kind: 'trial-start', time: 0, trial: 0, keyboard: DEFAULT_KEYBOARD };
  expect(read(encodeMarker(start)).starts).toEqual([start]);
});

describe('BCI2000', () => {
  const NAMES = {
    code: 'StimulusCode',
    type: 'StimulusType',
    begin: 'StimulusBegin',
    phase: 'PhaseInSequence',
  };
  const states = (samples, arrange = (changes) => changes) =>
    samples.flatMap((changes, time) =>
      arrange(Object.entries(changes)).map(([state, value]) => ({ time, value, channel: NAMES[state] })),
    );
  const run = [
    { phase: 1 },
    { code: 2, type: 1, begin: 1, phase: 2 },
    { begin: 0 },
    { code: 3, type: 0, begin: 1 },
    { begin: 0 },
    { begin: 1 },
    { code: 0, begin: 0, phase: 3 },
    { phase: 1 },
  ];

  it("finds onsets, a repeated code too, whatever the order of one sample's changes", () => {
    const { events, flashes } = eventsOf(states(run), { keyboard });
    expect(summary(flashes)).toBe('345+ 03- 03-');
    expect(events.map(({ time }) => time)).toEqual([1, 1, 3, 5, 6]);
    expect(
      eventsOf(
        states(run, (changes) => changes.toReversed()),
        { keyboard },
      ).events,
    ).toEqual(events);
  });

  it('ends a trial without waiting for a later marker', () => {
    const markers$ = new Subject();
    const events = collect(markers$.pipe(spellerEvents({ keyboard })));
    for (const marker of states(run.slice(0, -1))) markers$.next(marker);
    expect(events.at(-1)).toMatchObject({ kind: 'trial-end', flashes: 3 });
  });

  it('takes onsets with target marks and no codes for flashes of unknown keys', () => {
    const samples = [0, 0, 1, 0].flatMap((type) => [
      { begin: 1, type },
      { begin: 0, type: 0 },
    ]);
    const { flashes } = eventsOf(states(samples));
    expect(summary(flashes)).toBe('- - + -');
    expect(flashes.map(({ time }) => time)).toEqual([0, 2, 4, 6]);
  });

  it('takes no onset from a StimulusBegin that is low at onsets', () => {
    const inverted = [{ begin: 1 }, { code: 1, begin: 0 }, { begin: 1 }, { code: 0 }];
    expect(eventsOf(states(inverted)).flashes).toHaveLength(1);
  });
});

describe('OpenViBE', () => {
  const flash = (code, mark) => [mark, code, 32779, 32780];
  const trial = [32773, 32771, ...flash(33026, 33285), ...flash(33033, 33286), 32772, 32774];
  const run = [32769, 32777, 33026, 33031, 32778, ...trial, 32777, 32778, ...trial, 32770];

  it('tells the cue from the flashes', () => {
    const { starts, flashes, notices } = eventsOf(markersOf(run), { keyboard });
    expect(starts.map(({ cue }) => cue)).toEqual([3, undefined]);
    expect(summary(flashes)).toBe('345+ 25- 345+ 25-');
    expect(notices).toEqual([]);
  });

  it('can be joined during a cue or a trial', () => {
    expect(eventsOf(markersOf(run.slice(2)), { keyboard }).starts.map(({ cue }) => cue)).toEqual([
      3,
      undefined,
    ]);
    expect(eventsOf(markersOf(run.slice(8)), { keyboard }).ends.map(({ flashes }) => flashes)).toEqual([
      2, 2,
    ]);
  });

  it('takes no row that the keyboard lacks for a column', () => {
    const { flashes, notices } = eventsOf(markersOf([32773, 33027, 33034]), { keyboard });
    expect([flashes.length, notices.length]).toEqual([0, 2]);
  });
});

describe('BCI Essentials', () => {
  const fromZero = ['Trial Started', 'p300,m,4,2,1,2', 'p300,s,4,2, 0', 'Trial Ends', 'Training Complete'];
  const fromOne = ['Trial Started', 'p300,m,4,3,2,3', 'p300,s,4,3,1', 'Trial Ends'];

  it('counts as the stream type says', () => {
    for (const [values, streamType] of [
      [fromZero, 'LSL_Marker_Strings'],
      [fromOne, 'BCI_Essentials_Markers'],
    ]) {
      const { starts, flashes, notices } = eventsOf(markersOf(values), { streamType });
      expect(summary(flashes)).toBe('12+ 0-');
      expect(starts).toMatchObject([{ time: 0, cue: 2, keyboard: { rows: 1, columns: 4 } }]);
      expect(notices).toEqual([]);
    }
  });

  it('otherwise waits for a flash that shows it, and never guesses', () => {
    expect(summary(eventsOf(markersOf(fromZero)).flashes)).toBe('12+ 0-');
    expect(summary(eventsOf(markersOf(['p300,s,4,-1,1', 'p300,s,4,-1,4'])).flashes)).toBe('0 3');
    expect(() => eventsOf(markersOf(fromOne))).toThrow(expect.objectContaining({ code: 'ambiguous' }));
  });

  it('aborts what it misread when the markers contradict the stream type', () => {
    const { ends, flashes, notices } = eventsOf(markersOf(fromZero), {
      streamType: 'BCI_Essentials_Markers',
    });
    expect(ends.map(({ aborted }) => aborted)).toEqual([true, undefined]);
    expect(flashes.at(-1).keys).toEqual([0]);
    expect(notices).toMatchObject([{ code: 'assumption' }]);
  });

  it('refuses a keyboard of another size', () => {
    expect(() => eventsOf(markersOf(fromZero), { keyboard })).toThrow(/4 objects/);
  });
});

describe("a user's mapping", () => {
  const lines = { rows: ['S  1', 'S  2'], columns: [11, 12, 13] };
  const read = (mapping, values) =>
    eventsOf(markersOf(values), { keyboard, dialect: { ...lines, ...mapping } });

  it('gives flashes, cues and trials', () => {
    const mapping = {
      cues: [...'abcdef'],
      groups: { x: [0, 5] },
      trialStart: 'go',
      trialEnd: 'stop',
      ignore: 'beep',
    };
    const { starts, flashes, ends, notices } = read(mapping, [
      'GO',
      'f',
      's 2',
      '12.0',
      'beep',
      0,
      'x',
      'stop',
      'what',
    ]);
    expect(summary(flashes)).toBe('345+ 14- 05+');
    expect([starts[0].time, starts[0].cue, ends[0].time]).toEqual([0, 5, 7 / 8]);
    expect(notices).toMatchObject([{ code: 'ignored-marker', message: expect.stringContaining('"what"') }]);
  });

  it('reads target marks before or after a flash, or added to its code', () => {
    expect(summary(read({ target: 'T' }, [11, 'T', 12, 13]).flashes)).toBe('03- 14+ 25-');
    expect(summary(read({ target: 'T', marks: 'after' }, [11, 'T', 12, 13]).flashes)).toBe('03+ 14- 25-');
    expect(summary(read({ targetOffset: 100 }, [11, 112, 13]).flashes)).toBe('03- 14+ 25-');
  });

  it('takes target marks alone for flashes of unknown keys', () => {
    expect(
      summary(eventsOf(markersOf([1, 2, 1]), { dialect: { target: [2], nonTarget: [1] } }).flashes),
    ).toBe('- + -');
  });

  it('accepts field names as people write them', () => {
    expect(parseMarkerMapping({ Keys: [1, 2], trial_start: 9, 'TRIAL END': null })).toEqual({
      keys: [1, 2],
      trialStart: [9],
    });
  });

  it.each([
    [[], /expected object/],
    [{}, /needs rows and columns/],
    [{ rows: [1] }, /together/],
    [{ keys: [1, ' 1'] }, /two meanings/],
    [{ keys: [1, true] }, /at keys\.1/],
    [{ keys: [1, 2], Keys: [3, 4] }, /Keys \(again\)/],
    [{ ...lines, colums: [] }, /colums/],
  ])('refuses %j', (json, message) => {
    expect(() => parseMarkerMapping(json)).toThrow(message);
  });

  it('must fit the keyboard', () => {
    expect(() => eventsOf([], { dialect: lines })).toThrow(/lists 2 rows.*6 x 6/);
    expect(() => read({ groups: { x: [6] } }, [])).toThrow(/lights key 6/);
  });
});
