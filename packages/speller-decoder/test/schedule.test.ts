import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_KEYBOARD, SCHEDULE_NAMES, SequenceCounter, createSchedule, sequenceIndices } from '../src';

const keyboards = fc
  .record({ rows: fc.integer({ min: 1, max: 9 }), columns: fc.integer({ min: 1, max: 9 }) })
  .filter(({ rows, columns }) => rows * columns > 1)
  .map((shape) => ({
    ...shape,
    symbols: Array.from({ length: shape.rows * shape.columns }, (_, key) => `${key}`),
  }));

function sequencesOf(name, keyboard, seed, count = 5) {
  const schedule = createSchedule(name, keyboard, seed);
  return Array.from({ length: count }, () => schedule.nextSequence());
}

const forAnyKeyboard = (name, check) =>
  fc.assert(
    fc.property(keyboards, fc.nat(), (keyboard, seed) => check(sequencesOf(name, keyboard, seed), keyboard)),
    { seed: 1, numRuns: 150 },
  );

describe.each(SCHEDULE_NAMES)('the %s schedule', (name) => {
  it('lights no key in two slots running', () => {
    forAnyKeyboard(name, (sequences) => {
      const slots = sequences.flat();
      expect(slots.filter((keys, slot) => keys.some((key) => slots[slot + 1]?.includes(key)))).toEqual([]);
    });
  });

  it('lights all keys equally and tells them apart in each sequence', () => {
    forAnyKeyboard(name, (sequences, { symbols }) => {
      for (const sequence of sequences) {
        const slotsOfKeys = symbols.map((_, key) =>
          sequence.flatMap((keys, slot) => (keys.includes(key) ? [slot] : [])),
        );
        expect(new Set(slotsOfKeys.map((slots) => slots.length)).size).toBe(1);
        expect(new Set(slotsOfKeys.map(String)).size).toBe(symbols.length);
      }
    });
  });

  it('has sequences that can be counted from the keys alone', () => {
    forAnyKeyboard(name, (sequences, { symbols }) => {
      const flashes = sequences.flatMap((sequence, index) => sequence.map((keys) => ({ keys, index })));
      expect(sequenceIndices(flashes, symbols.length)).toEqual(flashes.map(({ index }) => index));
    });
  });

  it('follows its seed', () => {
    expect(sequencesOf(name, DEFAULT_KEYBOARD, 1)).toEqual(sequencesOf(name, DEFAULT_KEYBOARD, 1));
    expect(sequencesOf(name, DEFAULT_KEYBOARD, 1)).not.toEqual(sequencesOf(name, DEFAULT_KEYBOARD, 2));
  });
});

it('rests once in a row-column sequence', () => {
  for (const sequence of sequencesOf('row-column', DEFAULT_KEYBOARD, 3))
    expect(sequence.map((keys) => keys.length)).toEqual([6, 6, 6, 6, 6, 6, 0, 6, 6, 6, 6, 6, 6]);
});

it('never lights neighbours together on a checkerboard', () => {
  forAnyKeyboard('checkerboard', (sequences, { columns }) => {
    const steps = (a, b) =>
      Math.abs((a % columns) - (b % columns)) + Math.abs(Math.floor(a / columns) - Math.floor(b / columns));
    expect(sequences.flat().filter((keys) => keys.some((a) => keys.some((b) => steps(a, b) === 1)))).toEqual(
      [],
    );
  });
});

it('names the schedules when asked for another', () => {
  expect(() => createSchedule('spiral', DEFAULT_KEYBOARD, 1)).toThrow(/row-column, checkerboard, single-key/);
});

describe('counting sequences', () => {
  const flashes = sequencesOf('row-column', DEFAULT_KEYBOARD, 7, 6).flatMap((sequence, index) =>
    sequence.filter((keys) => keys.length > 0).map((keys) => ({ keys, index })),
  );

  it('heals after any lost marker', () => {
    for (let lost = 0; lost < 36; lost++) {
      const kept = flashes.toSpliced(lost, 1);
      expect(sequenceIndices(kept, 36).slice(-24)).toEqual(kept.slice(-24).map(({ index }) => index));
    }
  });

  it('counts an open sequence as a fraction', () => {
    const counter = new SequenceCounter(36);
    for (const { keys } of flashes.slice(0, 15)) counter.add(keys);
    expect([counter.completed, counter.progress]).toEqual([1, 1.25]);
  });

  it('keeps the only row of a keyboard in the sequence of its columns', () => {
    const groups = [[0, 1, 2], [0], [1], [2], [2], [0], [1], [0, 1, 2]];
    expect(
      sequenceIndices(
        groups.map((keys) => ({ keys })),
        3,
      ),
    ).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
  });

  it('refuses keys that the keyboard lacks, or that repeat', () => {
    for (const keys of [[36], [-1], [0.5], [3, 3]])
      expect(() => sequenceIndices([{ keys }], 36)).toThrow(/0 to 35/);
  });
});
