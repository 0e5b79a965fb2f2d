import { sliceChunk } from '@bsm/core';
import { epoch } from '@bsm/epoch';
import { Random } from '@bsm/numerics';
import fc from 'fast-check';
import { EMPTY, from, map, of, range, Subject, take, tap } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  collect,
  inPieces,
  noticeLog,
  pieceSizes,
  signalOf,
  through,
  tone,
  withCode,
  without,
} from '../../../test/support/signals';

const UNIX_TIME = 1.76e9;
const stretch = (start, seconds) => signalOf(tone(3), { rate: 32, start, seconds });

/** The operator between two subjects, with everything that it reports. */
function live(options = {}) {
  const state = {
    signal: new Subject(),
    events: new Subject(),
    epochs: [],
    log: noticeLog(),
    done: false,
    error: undefined,
  };
  state.subscription = state.signal
    .pipe(epoch(state.events, { duration: 0.8, ...state.log, ...options }))
    .subscribe({
      next: (cut) => state.epochs.push(cut),
      error: (error) => (state.error = error),
      complete: () => (state.done = true),
    });
  return state;
}

afterEach(() => vi.useRealTimers());

describe('the timing of markers and samples', () => {
  it('makes no difference to an epoch, nor does chunking', () => {
    fc.assert(
      fc.property(fc.nat(), pieceSizes, fc.integer({ min: -20, max: 8 }), (seed, sizes, lateness) => {
        const random = new Random(seed);
        const whole = signalOf(() => random.normal(), {
          rate: 32,
          seconds: 60,
          actualRate: 31.99,
          channels: ['Cz', 'Pz'],
        });
        const gap = 1 + random.integer(1800);
        const signal = without(whole, gap, gap + random.integer(40));
        signal.samples[random.integer(signal.samples.length)] = NaN;
        const before = structuredClone(signal);
        const events = Array.from({ length: 100 }, (_, i) => ({ time: 0.3 + 0.58 * (i + random.uniform()) }));
        const options = { duration: 0.8, before: 0.2, baseline: true };

        const run = live({ ...options, buffer: 12 });
        const due = [...events];
        for (const piece of inPieces(signal, sizes)) {
          while (due[0]?.time + lateness < piece.timestamps.at(-1) - 1) run.events.next(due.shift());
          run.signal.next(piece);
        }
        run.signal.complete();
        from(due).subscribe(run.events);

        expect(run.epochs).toHaveLength(100);
        expect(run.epochs).toEqual(through(signal, epoch(from(events), options)));
        expect(signal).toEqual(before);
      }),
      { seed: 1, numRuns: 30, examples: [[1, [1], 0]] },
    );
  });

  it('waits four samples past an epoch, and no longer', () => {
    const run = live();
    run.events.next({ time: 1.01 });
    const signal = stretch(0, 3);
    run.signal.next(sliceChunk(signal, 0, 60));
    expect(run.epochs).toHaveLength(0);
    run.signal.next(sliceChunk(signal, 60, 61));
    expect(run.epochs).toHaveLength(1);
  });

  it.each([[1], [100_000]])(
    'serves a marker as late as the buffer, and reports a later one (chunks of %d)',
    (size) => {
      const run = live({ buffer: 5 });
      for (const piece of inPieces(stretch(0, 100), [size])) run.signal.next(piece);
      for (const time of [93, 95]) run.events.next({ time });
      expect(run.epochs.map(({ event }) => event.time)).toEqual([95]);
      expect(run.log.notices).toEqual([expect.objectContaining({ code: 'late-marker', time: 93 })]);
    },
  );

  it("takes a file's markers all at once, and an hour of signal in one chunk", () => {
    const events = Array.from({ length: 15_000 }, (_, i) => ({ time: 900 + 0.175 * i }));
    const epochs = through(stretch(0, 3600), epoch(from(events), { duration: 0.8 }));
    expect(
      epochs.filter(({ event, artefacts }, i) => event === events[i] && artefacts.length === 0),
    ).toHaveLength(15_000);
  });

  it('is not held up by one marker far in the future', () => {
    const run = live();
    run.events.next({ time: 5000 });
    for (let second = 0; second < 20; second++) {
      run.signal.next(stretch(second, 1));
      run.events.next({ time: second + 0.5 });
    }
    expect(run.epochs).toHaveLength(19);
  });

  it('bounds the markers that wait', () => {
    const run = live();
    range(0, 1_000_002)
      .pipe(map((time) => ({ time })))
      .subscribe(run.events);
    expect(run.log.codes()).toEqual(['buffer-overflow', 'buffer-overflow']);
  });

  it('goes on with the new clock after a reset, and cuts no old marker from new signal', () => {
    const run = live();
    run.signal.next(stretch(100, 10));
    for (const time of [109.5, 110.3]) run.events.next({ time });
    run.signal.next(stretch(0, 2));
    run.events.next({ time: 1.5 });
    run.signal.next(stretch(2, 200));
    expect(run.epochs.map(({ event, artefacts }) => [event.time, artefacts.includes('gap')])).toEqual([
      [109.5, true],
      [110.3, true],
      [1.5, false],
    ]);
  });

  it('accepts an event that its own epoch provokes', () => {
    const events = new Subject();
    const signal = new Subject();
    const times = [];
    signal.pipe(epoch(events, { duration: 0.8 })).subscribe(({ event }) => {
      times.push(event.time);
      events.next({ time: event.time + 1 });
    });
    events.next({ time: 1 });
    signal.next(stretch(0, 5));
    expect(times).toEqual([1, 2, 3, 4]);
  });
});

describe('different clocks', () => {
  it.each([
    [UNIX_TIME, 5000, /signal .* Unix time .* markers in LSL time/],
    [5000, UNIX_TIME, /signal .* LSL time .* markers in Unix time/],
  ])(
    'are an error with the signal at %d and markers at %d, whichever comes first',
    (start, time, message) => {
      expect(() => through(stretch(start, 2), epoch(of({ time }), { duration: 0.8 }))).toThrow(
        withCode('clock-mismatch', message),
      );
      const run = live();
      run.signal.next(stretch(start, 2));
      run.events.next({ time });
      expect(run.error).toEqual(withCode('clock-mismatch', message));
    },
  );

  it.each([7200, -7200])("are an error when two hosts' clocks are %d s apart", (offset) => {
    const run = live();
    for (let time = 10_000; time < 10_008; time++) {
      run.signal.next(stretch(time, 1));
      run.events.next({ time: time + offset });
    }
    expect(run.error).toEqual(withCode('clock-mismatch', /different LSL time/));
  });

  it('are not seen where both are Unix time', () => {
    const signal = signalOf((time) => time - UNIX_TIME, { rate: 32, start: UNIX_TIME });
    expect(through(signal, epoch(of({ time: UNIX_TIME + 1.01 }), { duration: 0.8 }))[0].data[0]).toBeCloseTo(
      1.01,
      2,
    );
  });

  it('are not seen where a fast replay sends its markers far ahead of its signal', () => {
    const run = live();
    for (let second = 0; second < 100; second++) {
      run.signal.next(stretch(second, 1));
      run.events.next({ time: 30 + 20 * second });
    }
    expect(run.error).toBeUndefined();
    expect(run.epochs).toHaveLength(4);
  });
});

describe('the end of the stream', () => {
  it('comes when the events have completed and all have their epochs', () => {
    const run = live();
    of({ time: 1 }).subscribe(run.events);
    run.signal.next(stretch(0, 1));
    expect(run.done).toBe(false);
    run.signal.next(stretch(1, 1));
    expect([run.epochs.length, run.done, run.signal.observed]).toEqual([1, true, false]);
    expect(through(stretch(0, 1), epoch(EMPTY, { duration: 0.8 }))).toEqual([]);
  });

  it('comes when the signal has completed and an event lies past it', () => {
    const run = live();
    of(stretch(0, 3)).subscribe(run.signal);
    run.events.next({ time: 2.2 });
    expect([run.epochs.length, run.done]).toEqual([1, false]);
    run.events.next({ time: 2.3 });
    expect([run.epochs.length, run.done, run.events.observed]).toEqual([1, true, false]);
  });

  it('comes a second after the last event, if the signal has completed and the events never do', () => {
    vi.useFakeTimers();
    const run = live();
    of(stretch(0, 3)).subscribe(run.signal);
    vi.advanceTimersByTime(900);
    run.events.next({ time: 1 });
    vi.advanceTimersByTime(900);
    expect([run.epochs.length, run.done]).toEqual([1, false]);
    vi.advanceTimersByTime(100);
    expect(run.done).toBe(true);
  });

  it('reports the events of a signal that never began', () => {
    const log = noticeLog();
    expect(through([], epoch(of({ time: 1 }), { duration: 0.8, ...log }))).toEqual([]);
    expect(log.codes()).toEqual(['incomplete-epoch']);
  });

  it.each(['signal', 'events'])('is an error of the %s, which frees the other', (name) => {
    const run = live();
    run[name].error('lost');
    expect([run.error, run.signal.observed, run.events.observed]).toEqual(['lost', false, false]);
  });

  it('frees both sources and the timer on unsubscription', () => {
    vi.useFakeTimers();
    const [open, ended] = [live(), live()];
    of(stretch(0, 3)).subscribe(ended.signal);
    expect(vi.getTimerCount()).toBe(1);
    for (const run of [open, ended]) run.subscription.unsubscribe();
    expect([open.signal.observed, open.events.observed, ended.events.observed, vi.getTimerCount()]).toEqual([
      false,
      false,
      false,
      0,
    ]);
  });

  it('stops a synchronous signal, and starts afresh for the next subscriber', () => {
    const read = vi.fn();
    const pieces = inPieces(stretch(0, 20), [64]);
    const first$ = from(pieces).pipe(
      tap(read),
      epoch(of({ time: 0.5 }, { time: 15 }), { duration: 0.8 }),
      take(1),
    );
    expect(collect(first$)).toEqual(collect(first$));
    expect(read).toHaveBeenCalledTimes(2);
  });
});
