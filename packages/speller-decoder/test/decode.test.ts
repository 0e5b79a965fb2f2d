import { mean, sum } from '@bsm/numerics';
import fc from 'fast-check';
import { NEVER, Subject, from, take, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { DEFAULT_KEYBOARD, decode, keysOfText, languageFromText, parseKeyboard } from '../src';
import { collect, decisionsOf, endOf, favouring, honestRatios, scoredTrial } from './support';

const threshold = { probability: 0.95 };
const pair = parseKeyboard('AB');
const flashOf = (key, ratios) => ({ event: { time: 0, trial: 0, keys: [key] }, artefacts: [], ...ratios });

function live(options) {
  const [scores$, trialEnds$, decisions, notices] = [new Subject(), new Subject(), [], []];
  const onNotice = (notice) => notices.push(notice);
  const subscription = scores$
    .pipe(decode({ keyboard: DEFAULT_KEYBOARD, stop: threshold, trialEnds$, onNotice, ...options }))
    .subscribe((decision) => decisions.push(decision));
  const send = (flashes) => flashes.forEach((flash) => scores$.next(flash));
  return { scores$, trialEnds$, decisions, notices, subscription, send };
}

describe('the posterior', () => {
  it("is Bayes' rule after every flash", () => {
    const keyboard = parseKeyboard('ABC/DEF');
    const flashes = scoredTrial(honestRatios(1, 1)(4), { keyboard, sequences: 2 });
    const posteriors = [];
    decisionsOf(flashes, { keyboard, stop: { sequences: 2 }, onPosterior: (p) => posteriors.push(p) });
    expect(posteriors).toHaveLength(10);
    const weights = Array(6).fill(1);
    flashes.forEach(({ event, logRatio }, flash) => {
      for (const key of event.keys) weights[key] *= Math.exp(logRatio);
      weights.forEach((weight, key) =>
        expect(posteriors[flash].probabilities[key]).toBeCloseTo(weight / sum(weights), 12),
      );
      expect(posteriors[flash]).toMatchObject({ flashes: flash + 1, time: event.time, idleProbability: 0 });
    });
  });

  it('stops at 0.95 unless told otherwise', () => {
    const flashes = scoredTrial(favouring(9, 0.5));
    expect(decisionsOf(flashes, {})).toEqual(decisionsOf(flashes, { stop: threshold }));
    expect(decisionsOf(flashes, {})).not.toEqual(decisionsOf(flashes, { stop: { probability: 0.99 } }));
  });

  it('survives ratios whose exponential overflows', () => {
    const [decision] = decisionsOf(scoredTrial(favouring(9, 1e5)), { stop: { sequences: 15 } });
    expect(decision).toMatchObject({ key: 9, probability: 1 });
  });

  it('averages probabilities, not ratios, over draws', () => {
    const flashes = [flashOf(0, { logRatio: Math.log(3), drawLogRatios: Float64Array.of(0, Math.log(9)) })];
    expect(decisionsOf(flashes, { keyboard: pair, stop: threshold })[0].probability).toBeCloseTo(
      (0.5 + 0.9) / 2,
      12,
    );
  });

  it("uses each key's own ratio where there is one", () => {
    const event = { time: 0, trial: 0, keys: [2, 0] };
    const flash = { event, logRatio: 50, keyLogRatios: Float64Array.of(Math.log(6), 0), artefacts: [] };
    const [decision] = decisionsOf([flash], { keyboard: parseKeyboard('ABC'), stop: threshold });
    expect(decision.key).toBe(2);
    expect(decision.probability).toBeCloseTo(6 / 8, 12);
  });

  it('credits the unlit keys beside a lit one, once each and not around an edge', () => {
    const event = { time: 0, trial: 0, keys: [2, 4] };
    const flash = { event, logRatio: Math.log(5), neighbourLogRatio: Math.log(2), artefacts: [] };
    const posteriors = [];
    const keyboard = parseKeyboard('ABC/DEF/GHI');
    decisionsOf([flash], { keyboard, stop: threshold, onPosterior: (p) => posteriors.push(p) });
    const { probabilities } = posteriors[0];
    [1, 2, 5, 2, 5, 2, 1, 2, 1].forEach((weight, key) =>
      expect(probabilities[key]).toBeCloseTo(weight / 21, 12),
    );
  });

  it('never reads a label', () => {
    const flashes = scoredTrial(favouring(3));
    for (const { event } of flashes)
      Object.defineProperty(event, 'target', { get: () => expect.unreachable() });
    expect(decisionsOf(flashes, { stop: threshold })[0].symbol).toBe('D');
  });
});

describe('stopping', () => {
  it.each(['row-column', 'checkerboard', 'single-key'])(
    'decides on the last flash of a fixed count (%s)',
    (schedule) => {
      const flashes = scoredTrial(favouring(20, 2), { schedule, sequences: 3 });
      const needed = (2 * flashes.length) / 3;
      const { send, decisions } = live({ stop: { sequences: 2 } });
      send(flashes.slice(0, needed - 1));
      expect(decisions).toEqual([]);
      send([flashes[needed - 1]]);
      expect(decisions).toMatchObject([{ symbol: 'U', sequences: 2, flashes: needed }]);
      send(flashes.slice(needed));
      expect(decisions).toHaveLength(1);
    },
  );

  it('stops at the first flash that reaches the threshold, within the bounds', () => {
    const best = [];
    const onPosterior = ({ probabilities }) => best.push(Math.max(...probabilities));
    const [decision] = decisionsOf(scoredTrial(favouring(0, 0.5)), { stop: threshold, onPosterior });
    expect(best.findIndex((probability) => probability >= 0.95) + 1).toBe(decision.flashes);
    expect(decision.sequences).toBeCloseTo(decision.flashes / 12);

    const bounded = { probability: 0.95, minSequences: 3, maxSequences: 4 };
    expect(decisionsOf(scoredTrial(favouring(0, 9)), { stop: bounded })).toMatchObject([
      { status: 'sure', sequences: 3 },
    ]);
    expect(decisionsOf(scoredTrial(favouring(0, 0.1)), { stop: bounded })).toMatchObject([
      { status: 'unsure', key: 0, sequences: 4 },
    ]);
  });

  it('types nothing when unsure, if asked', () => {
    const decisions = decisionsOf(scoredTrial(favouring(5, 0.01)), { stop: threshold, unsure: 'nothing' });
    expect(decisions).toMatchObject([{ status: 'unsure', key: null, symbol: null, bestGuess: 5, text: '' }]);
  });

  it('takes nothing from the next sequence when the last one lost a marker', () => {
    const flashes = scoredTrial(favouring(5), { sequences: 3 }).toSpliced(14, 1);
    expect(decisionsOf(flashes, { stop: { sequences: 2 } })).toMatchObject([{ flashes: 23 }]);
  });

  it('is right as often as it claims, given honest ratios', () => {
    const ratios = honestRatios(2, 1);
    const flashes = Array.from({ length: 1000 }, (_, trial) =>
      scoredTrial(ratios(trial % 36), { trial }),
    ).flat();
    const decisions = decisionsOf(flashes, { stop: { probability: 0.8 } });
    const accuracy = mean(decisions.map(({ trial, key }) => Number(key === trial % 36)));
    // Three standard errors.
    expect(Math.abs(accuracy - mean(decisions.map(({ probability }) => probability)))).toBeLessThan(0.035);
  });

  it.each([
    { stop: { sequences: 0 } },
    { stop: { probability: 1 } },
    { stop: { probability: 0.9, minSequences: 5, maxSequences: 4 } },
    { stop: { probability: 0.9, sequences: 4 } },
    { unsure: 'guess' },
    { idle: { falseKeyRate: 0 } },
    { keyboard: { rows: 2, columns: 2, symbols: ['A', 'B'] } },
  ])('refuses %j', (options) => {
    expect(() => decode({ keyboard: DEFAULT_KEYBOARD, stop: threshold, ...options })).toThrow(
      expect.objectContaining({ code: 'invalid-option' }),
    );
  });
});

describe('idle', () => {
  function simulate(trials, keyOf, options) {
    const ratios = honestRatios(3, 1.2);
    const flashes = Array.from({ length: trials }, (_, trial) =>
      scoredTrial(ratios(keyOf(trial)), { trial }),
    );
    return decisionsOf(flashes.flat(), { stop: threshold, ...options });
  }
  const share = (decisions, test) => decisions.filter(test).length / decisions.length;

  it('types in at most 1% of the trials of a user who looks away, and ends most early', () => {
    const decisions = simulate(2000, () => -1, { idle: true });
    expect(share(decisions, ({ key }) => key !== null)).toBeLessThanOrEqual(0.01);
    expect(share(decisions, ({ status, sequences }) => status === 'idle' && sequences < 15)).toBeGreaterThan(
      0.9,
    );
  });

  it('costs an attending user little', () => {
    const [plain, guarded] = [false, true].map((idle) => simulate(1000, (trial) => trial % 36, { idle }));
    const length = (decisions) => mean(decisions.map(({ sequences }) => sequences));
    const accuracy = (decisions) => share(decisions, ({ trial, key }) => key === trial % 36);
    expect(accuracy(plain) - accuracy(guarded)).toBeLessThan(0.025);
    expect(length(guarded) - length(plain)).toBeLessThan(1);
  });

  it('withholds the best guess without evidence of attention', () => {
    const faint = scoredTrial((keys) => (keys.includes(0) ? 0.1 : 0));
    expect(decisionsOf(faint, { stop: threshold, idle: true })).toMatchObject([
      { status: 'unsure', key: null, bestGuess: 0 },
    ]);
  });

  it('can be kept from ending a trial early, and shares the probability with the keys', () => {
    const totals = [];
    const onPosterior = ({ probabilities, idleProbability }) =>
      totals.push(sum(probabilities) + idleProbability);
    const decisions = decisionsOf(
      scoredTrial(() => -1),
      { stop: threshold, idle: { falseIdleRate: 0 }, onPosterior },
    );
    expect(decisions).toMatchObject([{ status: 'idle', sequences: 15, key: null }]);
    for (const total of totals) expect(total).toBeCloseTo(1, 12);
  });
});

describe('damage', () => {
  const withGap = (flashes, spoil) =>
    flashes.map((flash, index) => (index < 12 ? { ...flash, ...spoil(flash) } : flash));
  const misleading = ({ event }) => ({ artefacts: ['gap'], logRatio: favouring(35, 100)(event.keys) });

  it.each([misleading, () => ({ logRatio: NaN })])(
    'decides on the good epochs alone, and says so (%#)',
    (spoil) => {
      const { send, decisions, notices } = live();
      send(withGap(scoredTrial(favouring(7)), spoil));
      expect(decisions).toMatchObject([{ status: 'sure', key: 7 }]);
      expect(notices).toMatchObject([
        { code: 'damaged-trial', message: expect.stringContaining('12 of its') },
      ]);
    },
  );

  it('types no best guess from a damaged trial', () => {
    const decisions = decisionsOf(withGap(scoredTrial(favouring(7, 0.05)), misleading), { stop: threshold });
    expect(decisions).toMatchObject([{ status: 'damaged', key: null }]);
  });

  it('types the best guess of a trial that lost only a flash or two, and says so', () => {
    const { send, decisions, notices } = live({ stop: { sequences: 5 } });
    send(
      scoredTrial(favouring(7, 0.05)).map((flash, index) =>
        index === 3 ? { ...flash, ...misleading(flash) } : flash,
      ),
    );
    expect(decisions).toMatchObject([{ status: 'unsure', key: 7 }]);
    expect(notices).toMatchObject([
      { code: 'damaged-trial', message: expect.stringContaining('1 of its 60') },
    ]);
  });

  it('says that a keyboard has more columns than were flashed', () => {
    const keyboard = parseKeyboard('ABC/DEF');
    const flashes = scoredTrial(favouring(0), { keyboard, sequences: 3 });
    const { send, scores$, notices } = live({ keyboard, stop: { sequences: 3 } });
    send(flashes.filter(({ event }) => event.keys.join() !== '2,5'));
    scores$.complete();
    expect(notices).toMatchObject([{ message: expect.stringContaining('equally often') }]);
  });

  it('says that a pause cannot be left without its key', () => {
    expect(live({ paused: true }).notices).toMatchObject([
      { message: expect.stringContaining('no <pause> key') },
    ]);
  });

  it('types nothing for an aborted trial', () => {
    const flashes = scoredTrial(favouring(7, 0.2), { sequences: 2 });
    const { send, trialEnds$, decisions, notices } = live();
    send(flashes);
    trialEnds$.next(endOf(flashes, { aborted: true }));
    expect(decisions).toMatchObject([{ status: 'damaged', key: null }]);
    expect(notices[0].message).toMatch(/interrupted/);
  });

  it('types nothing from flashes whose keys are unknown', () => {
    const flash = { event: { time: 0, trial: 0, keys: [] }, logRatio: 3, artefacts: [] };
    expect(decisionsOf([flash], { stop: threshold })).toMatchObject([{ status: 'damaged', key: null }]);
  });

  it('says once that the flashes do not cover the keyboard', () => {
    const { send, scores$, notices } = live({ stop: { sequences: 3 } });
    for (const trial of [0, 1])
      send(scoredTrial(favouring(7), { trial, keyboard: parseKeyboard('ABC/DEF/GHI') }));
    scores$.complete();
    expect(notices).toMatchObject([{ message: expect.stringContaining('never lit 27') }]);
  });
});

describe('the end of a trial', () => {
  it('waits for the flashes in flight', () => {
    const flashes = scoredTrial(favouring(7, 0.2), { sequences: 2 });
    const { send, trialEnds$, decisions } = live();
    send(flashes.slice(0, 20));
    trialEnds$.next(endOf(flashes));
    expect(decisions).toEqual([]);
    send(flashes.slice(20));
    expect(decisions).toMatchObject([{ status: 'unsure', flashes: 24 }]);
  });

  it("keeps a decided trial's later flashes from the next", () => {
    const first = scoredTrial(favouring(1, 50), { sequences: 3 });
    const second = scoredTrial(favouring(2, 0.5), { trial: 1 });
    const [, after] = decisionsOf([...first, ...second], { stop: threshold });
    expect(after).toEqual({ ...decisionsOf(second, { stop: threshold })[0], text: 'BC' });
  });

  it('gives the same decisions however far the ends run ahead of the scores', () => {
    const strengths = [0.2, 3, 0.2, 0.1, 3];
    const trials = strengths.map((strength, trial) =>
      scoredTrial(favouring(trial, strength), { trial, sequences: 2 }),
    );
    const ends = trials.map((flashes, trial) => endOf(flashes, { aborted: trial === 3 }));
    ends[2] = { ...ends[2], flashes: 0 };
    trials[2] = [];
    const leads = fc.array(fc.nat(5), { minLength: 5, maxLength: 5 });
    const check = (ahead) => {
      const { send, scores$, trialEnds$, decisions } = live();
      let sent = 0;
      const sendEnds = (count) =>
        ends.slice(sent, (sent = Math.max(sent, count))).forEach((end) => trialEnds$.next(end));
      trials.forEach((flashes, trial) => {
        sendEnds(trial + ahead[trial]);
        send(flashes);
      });
      sendEnds(5);
      expect(decisions.map(({ trial, status }) => `${trial} ${status}`)).toEqual([
        '0 unsure',
        '1 sure',
        '2 damaged',
        '3 damaged',
        '4 sure',
      ]);
      scores$.complete();
      expect(decisions).toHaveLength(5);
    };
    fc.assert(fc.property(leads, check), { seed: 1 });
  });

  it('reports a trial whose flashes were all lost, and takes a late end for no new trial', () => {
    const trials = [0, 1, 2, 3].map((trial) => scoredTrial(favouring(trial, 3), { trial, sequences: 1 }));
    const { send, scores$, trialEnds$, decisions } = live();
    send([...trials[0], ...trials[1]]);
    for (const flashes of trials) trialEnds$.next(endOf(flashes));
    send(trials[3]);
    scores$.complete();
    expect(decisions.map(({ symbol }) => symbol)).toEqual(['A', 'B', null, 'D']);
  });

  it('can be announced from within the decision', () => {
    const { send, scores$, trialEnds$, decisions } = live();
    const flashes = scoredTrial(favouring(1, 3), { sequences: 1 });
    const push = decisions.push.bind(decisions);
    decisions.push = (decision) => {
      trialEnds$.next(endOf(flashes));
      return push(decision);
    };
    send(flashes);
    scores$.complete();
    expect(decisions.length).toBe(1);
  });
});

describe('the text', () => {
  const keyboard = parseKeyboard('HEL_/OP<backspace><pause>/<word-1><word-2>XY');
  const language = languageFromText('hello hello help');
  const choosing = (keys) =>
    keysOfText(keyboard, keys).flatMap((key, trial) => scoredTrial(favouring(key, 3), { trial, keyboard }));

  it('follows letters, backspace and completions', () => {
    const decisions = decisionsOf(choosing('HX<backspace><word-2>'), {
      keyboard,
      language,
      stop: threshold,
      text: 'O ',
    });
    expect(decisions.map(({ text }) => text)).toEqual(['O H', 'O HX', 'O H', 'O HELP ']);
  });

  it('takes nothing but the pause key while paused', () => {
    const decisions = decisionsOf(choosing('H<pause>E<pause>L'), { keyboard, stop: threshold });
    expect(decisions.map(({ symbol }) => symbol)).toEqual(['H', '<pause>', null, '<pause>', 'L']);
    expect(decisions.map(({ paused }) => paused)).toEqual([false, true, true, false, false]);
    expect(decisionsOf(choosing('H'), { keyboard, stop: threshold, paused: true })[0].text).toBe('');
  });
});

describe('the stream', () => {
  const options = { keyboard: DEFAULT_KEYBOARD, stop: threshold };

  it('completes with the scores, and keeps its state for each subscription', () => {
    const decisions$ = from(scoredTrial(favouring(0, 0.01), { sequences: 1 })).pipe(
      decode({ ...options, trialEnds$: NEVER }),
    );
    let completed = false;
    decisions$.subscribe({ complete: () => (completed = true) });
    expect(completed).toBe(true);
    expect(collect(decisions$)).toMatchObject([{ text: 'A', flashes: 12 }]);
  });

  it("passes on either input's error, and its own", () => {
    const failing$ = throwError(() => new Error('lost'));
    expect(() => collect(failing$.pipe(decode(options)))).toThrow('lost');
    expect(() => collect(NEVER.pipe(decode({ ...options, trialEnds$: failing$ })))).toThrow('lost');
    expect(() => decisionsOf([flashOf(2, { logRatio: 0 })], { keyboard: pair, stop: threshold })).toThrow(
      /0 to 1/,
    );
  });

  it('lets go of both inputs', () => {
    const { scores$, trialEnds$, subscription } = live();
    subscription.unsubscribe();
    expect([scores$.observed, trialEnds$.observed]).toEqual([false, false]);
  });

  it('stops a synchronous source', () => {
    const flashes = [0, 1].flatMap((trial) => scoredTrial(favouring(0, 3), { trial }));
    let last;
    collect(from(flashes).pipe(decode({ ...options, onPosterior: ({ trial }) => (last = trial) }), take(1)));
    expect(last).toBe(0);
  });
});
