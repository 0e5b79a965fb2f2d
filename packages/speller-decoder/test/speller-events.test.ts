import { Random } from '@bsm/numerics';
import fc from 'fast-check';
import { Subject, from, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { DIALECT_NAMES, channelMarkers, encodeMarker, recogniseDialect, spellerEvents } from '../src';
import { collect, eventsOf, markersOf } from './support';

const codeOrder = 'rows-first';
const random = new Random(1);
const codes = (sequences) =>
  Array.from({ length: sequences }, () => random.shuffled([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])).flat();
const lengthsOf = (markers, options) =>
  eventsOf(markers, { codeOrder, ...options }).ends.map(({ flashes }) => flashes);

describe('plain codes', () => {
  it('reads strings, integers and floats alike, with stray spaces', () => {
    const { flashes, notices } = eventsOf(markersOf([2, '2', ' 2 \r\n', '2.0', 2.0000001, '2.00e+00', 0]), {
      codeOrder,
    });
    expect(flashes.map(({ keys }) => keys)).toEqual(Array(6).fill([6, 7, 8, 9, 10, 11]));
    expect(notices).toEqual([]);
  });

  it('never guesses the order', () => {
    expect(() => eventsOf(markersOf(codes(1)))).toThrow(expect.objectContaining({ code: 'ambiguous' }));
    expect(eventsOf(markersOf([1, 2, 3, 4]), { codeOrder: 'columns-first' }).flashes[0].keys).toEqual([
      0, 6, 12, 18, 24, 30,
    ]);
  });

  it('reports what it cannot read, without flooding', () => {
    const noise = Array.from({ length: 5000 }, (_, index) => `note ${index}`);
    const { flashes, notices } = eventsOf(markersOf([...codes(1), 13, 2.5, '', ...noise]), { codeOrder });
    expect(flashes).toHaveLength(12);
    expect(notices[0].message).toMatch(/"13".*1 to 12/);
    expect(notices.length).toBeLessThan(12);
    expect(notices.at(-1).message).toMatch(/5003 markers/);
  });
});

describe('trials that no marker delimits', () => {
  it('end at a pause', () => {
    const markers = [...markersOf(codes(2)), ...markersOf(codes(3), 6)];
    expect(lengthsOf(markers)).toEqual([24, 36]);
    expect(lengthsOf(markers, { pause: 5 })).toEqual([60]);
  });

  it('are not cut up by slow flashes', () => {
    expect(lengthsOf(codes(2).map((value, index) => ({ value, time: 1.5 * index })))).toEqual([24]);
  });

  it('end at once on the last flash of a count', () => {
    const markers$ = new Subject();
    const events = collect(markers$.pipe(spellerEvents({ codeOrder, sequencesPerTrial: 2 })));
    for (const marker of markersOf(codes(2))) markers$.next(marker);
    expect(events.at(-1)).toEqual({ kind: 'trial-end', trial: 0, flashes: 24, time: 23 / 8 });
  });

  it('may rest between sequences when they are counted', () => {
    const markers = [0, 3, 6, 9, 12, 15].flatMap((start) => markersOf(codes(1), start));
    expect(lengthsOf(markers, { sequencesPerTrial: 3 })).toEqual([36, 36]);
  });

  it('come back into step after a lost marker or a late start', () => {
    const markers = [0, 10, 20].flatMap((start) => markersOf(codes(4), start));
    for (const lost of [0, 20, 47])
      expect(lengthsOf(markers.toSpliced(lost, 1), { sequencesPerTrial: 4 })).toEqual([47, 48, 48]);
    for (const missed of [17, 24, 42])
      expect(lengthsOf(markers.slice(missed), { sequencesPerTrial: 4 })).toEqual([48 - missed, 48, 48]);
  });
});

describe('recognition', () => {
  const ours = encodeMarker({ kind: 'flash', time: 0, trial: 0, keys: [1] });

  it.each([
    [['hello', 3, ours], 'bsm'],
    [[32773, '33027'], 'openvibe'],
    [['Trial Started', 'p300,s,4,-1,2'], 'bci-essentials'],
    [codes(1), 'codes'],
    [['Trial Started', 'switch,2,0,1.5', 'Trial Ends'], undefined],
    [[32773, 769, 770], undefined],
    [[ours, 33027], undefined],
    [[], undefined],
  ])('%j is %s', (values, name) => {
    expect(recogniseDialect(markersOf(values))).toBe(name);
  });

  it('quotes markers that fit no dialect, while they still come and at the end', () => {
    const notices = [];
    const markers$ = from(markersOf(Array(30).fill('left')));
    expect(() =>
      collect(markers$.pipe(spellerEvents({ onNotice: (notice) => notices.push(notice) }))),
    ).toThrow(
      expect.objectContaining({ code: 'unknown-dialect', message: expect.stringContaining('"left"') }),
    );
    expect(notices).toHaveLength(1);
    expect(() => spellerEvents({ dialect: 'morse' })).toThrow(/choose one of bsm/);
  });
});

describe('any markers', () => {
  const value = fc.oneof(
    fc.integer({ min: -1, max: 14 }),
    fc.integer({ min: 32769, max: 32781 }),
    fc.integer({ min: 33023, max: 33040 }),
    fc.double(),
    fc.string(),
    fc.stringMatching(/^p300,[sm],[34],-?[0-4](,[0-5]){0,3}$|^Trial (Started|Ends)$/),
    fc
      .record({
        bsm: fc.constant(1),
        kind: fc.constantFrom('trial-start', 'flash', 'flash', 'trial-end'),
        trial: fc.option(fc.nat(2)),
        keys: fc.array(fc.integer({ min: -1, max: 40 }), { maxLength: 3 }),
      })
      .map((message) => JSON.stringify(message)),
  );
  const channel = fc.constantFrom(undefined, 'StimulusCode', 'StimulusType', 'PhaseInSequence');
  const streams = fc.array(fc.record({ value, channel }), { maxLength: 80, size: 'max' });

  it.each(DIALECT_NAMES)('give whole, numbered trials in the %s dialect', (dialect) => {
    let flashCount = 0;
    const check = (stream) => {
      const markers = stream.map((marker, index) => ({ ...marker, time: index / 8 }));
      const options = { dialect, codeOrder, sequencesPerTrial: 2, streamType: 'LSL_Marker_Strings' };
      const { events, flashes, starts, ends } = eventsOf(markers, options);
      const expected = ends.flatMap((end, trial) =>
        ['trial-start', ...Array(end.flashes).fill('flash'), 'trial-end'].map((kind) => `${trial} ${kind}`),
      );
      expect(events.map(({ trial, kind }) => `${trial} ${kind}`)).toEqual(expected);
      expect(starts).toHaveLength(ends.length);
      flashCount += flashes.length;
    };
    fc.assert(fc.property(streams, check), { seed: 1, numRuns: 60 });
    expect(flashCount).toBeGreaterThan(20);
  });
});

describe('the stream', () => {
  it('passes on errors, lets go of its source and starts afresh for each subscriber', () => {
    expect(() => collect(throwError(() => new Error('lost')).pipe(spellerEvents()))).toThrow('lost');
    const markers$ = new Subject();
    markers$.pipe(spellerEvents()).subscribe().unsubscribe();
    expect(markers$.observed).toBe(false);
    const events$ = from(markersOf(codes(1))).pipe(spellerEvents({ codeOrder }));
    expect(collect(events$)).toEqual(collect(events$));
  });
});

describe('channelMarkers', () => {
  const info = { rate: 1, channels: ['Cz', 'trig'], units: ['', ''] };
  const levels = [0, 3, 3, NaN, 3, 0, 0, 7, 8, 8];
  const chunksOf = (size) =>
    Array.from({ length: Math.ceil(levels.length / size) }, (_, chunk) => {
      const part = levels.slice(chunk * size, (chunk + 1) * size);
      const samples = Float64Array.from(part.flatMap((level, index) => [index, level]));
      return { info, samples, timestamps: Float64Array.from(part, (_, index) => chunk * size + index) };
    });

  it.each([1, 3, 10])('marks each change of a held code once, in chunks of %i', (size) => {
    const markers$ = from(chunksOf(size)).pipe(channelMarkers(['TRIG']));
    const expected = [
      [1, 3],
      [5, 0],
      [7, 7],
      [8, 8],
    ].map(([time, value]) => ({ time, value, channel: 'TRIG' }));
    expect(collect(markers$)).toEqual(expected);
    expect(collect(markers$)).toEqual(expected);
  });

  it('names a channel that is missing', () => {
    expect(() => collect(from(chunksOf(1)).pipe(channelMarkers(['Status'])))).toThrow(/lacks Status/);
  });
});
