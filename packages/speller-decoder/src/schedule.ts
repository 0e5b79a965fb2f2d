import { BsmError, type Keyboard } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { keysOfColumn, keysOfRow, requireKeyboard } from './keyboard';

export const SCHEDULE_NAMES = ['row-column', 'checkerboard', 'single-key'] as const;
export type ScheduleName = (typeof SCHEDULE_NAMES)[number];

export interface Schedule {
  /** The keys to light in each time slot. An empty group is a rest: light nothing and send no marker. */
  nextSequence(): number[][];
}

/**
 * A seeded order of flashes in which no key is lit in two slots running, within or across sequences.
 *
 * @example
 * const schedule = createSchedule('row-column', DEFAULT_KEYBOARD, 1);
 * schedule.nextSequence(); // six rows, a rest, six columns
 */
export function createSchedule(name: ScheduleName, keyboard: Keyboard, seed: number): Schedule {
  const { rows, columns, symbols } = requireKeyboard(keyboard);
  const random = new Random(seed);
  switch (name) {
    case 'row-column':
      return rows > 1 && columns > 1 ? rowColumn(keyboard, random) : singleKey(keyboard, random);
    case 'checkerboard':
      return symbols.length >= 4 ? checkerboard(keyboard, random) : singleKey(keyboard, random);
    case 'single-key':
      return singleKey(keyboard, random);
    default:
      throw new BsmError(
        'invalid-option',
        `There is no schedule called ${String(name)}; choose one of ${SCHEDULE_NAMES.join(', ')}.`,
      );
  }
}

/**
 * Every row crosses every column, so a change from one kind to the other needs a rest. A sequence has at least
 * one such change. Starting each with the kind that ended the last makes it the only one.
 */
function rowColumn(keyboard: Keyboard, random: Random): Schedule {
  let opening = Array.from({ length: keyboard.rows }, (_, row) => keysOfRow(keyboard, row));
  let closing = Array.from({ length: keyboard.columns }, (_, column) => keysOfColumn(keyboard, column));
  let last: number[] | undefined;
  return {
    nextSequence(): number[][] {
      const sequence = [...shuffledAfter(last, opening, random), [], ...random.shuffled(closing)];
      last = sequence.at(-1);
      [opening, closing] = [closing, opening];
      return sequence.map((group) => [...group]);
    },
  };
}

/**
 * Townsend et al. (2010): the keys of each colour of a checkerboard are dealt into a hidden grid, whose rows
 * and columns are the groups. Neighbours never light together, and the colours take turns.
 */
function checkerboard({ columns, symbols }: Keyboard, random: Random): Schedule {
  const colourOf = (key: number): number => (Math.floor(key / columns) + (key % columns)) % 2;
  const colours = [0, 1].map((colour) => [...symbols.keys()].filter((key) => colourOf(key) === colour));
  return {
    nextSequence(): number[][] {
      const [white, black] = colours.map((keys) => hiddenGrid(random.shuffled(keys)));
      return [white.rows, black.rows, white.columns, black.columns].flatMap((groups) =>
        random.shuffled(groups),
      );
    },
  };
}

function hiddenGrid(keys: readonly number[]): { rows: number[][]; columns: number[][] } {
  const width = Math.ceil(Math.sqrt(keys.length));
  const lines = (count: number, lineOf: (cell: number) => number): number[][] =>
    Array.from({ length: count }, (_, line) =>
      keys.filter((_, cell) => lineOf(cell) === line).sort((a, b) => a - b),
    );
  return {
    rows: lines(Math.ceil(keys.length / width), (cell) => Math.floor(cell / width)),
    columns: lines(width, (cell) => cell % width),
  };
}

function singleKey({ symbols }: Keyboard, random: Random): Schedule {
  const keys = [...symbols.keys()];
  let last: number | undefined;
  return {
    nextSequence(): number[][] {
      const order = shuffledAfter(last, keys, random);
      last = order.at(-1);
      return order.map((key) => [key]);
    },
  };
}

/** Two or more items in a random order that does not begin with `last`. */
function shuffledAfter<Item>(last: Item | undefined, items: readonly Item[], random: Random): Item[] {
  for (;;) {
    const order = random.shuffled(items);
    if (order[0] !== last) return order;
  }
}
