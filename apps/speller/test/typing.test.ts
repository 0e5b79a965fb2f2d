import { applySymbol, parseKeyboard } from '@bsm/speller-decoder';
import { describe, expect, test } from 'vitest';
import { keyTowards } from '../src/demo/intention';
import { lastSentence } from '../src/page/speech';
import { calibrationCues } from '../src/session/calibration';
import { decodeCommand } from '../src/session/decode-command';
import {
  editBetween,
  isProgress,
  meantSelections,
  recentSelections,
  scoreOf,
} from '../src/session/selections';
import { LAYOUTS } from '../src/shared/layouts';

const keyboard = parseKeyboard(LAYOUTS['Letters and words']);

function select(...symbols) {
  let text = '';
  return symbols.map((symbol) => {
    const before = text;
    text = applySymbol(text, symbol, ['HELLO']);
    return { symbol, right: null, ...editBetween(before, text) };
  });
}

describe('the selections that count as meant', () => {
  test.each([
    ['a letter taken back', ['H', 'X', '<backspace>', 'I'], ['H', '<backspace>', 'I']],
    ['a deleted word', ['A', '_', 'X', 'Y', '<delete-word>'], ['A', '_', '<delete-word>']],
    ['a backspace that was put right', ['H', 'I', '<backspace>', 'I'], ['H', 'I']],
    ['a completion taken back', ['<word-1>', '<delete-word>'], ['<delete-word>']],
  ])('leave out %s', (_, symbols, meant) => {
    expect(meantSelections(select(...symbols)).map(({ symbol }) => symbol)).toEqual(meant);
  });

  test('keep a completion whose space made way for a full stop', () => {
    expect(meantSelections(select('H', '<word-1>', '<backspace>', '.'))).toHaveLength(4);
  });

  test('leave out what was wrong for the copied phrase, even if it was left standing', () => {
    const [first, second] = select('A', 'B');
    expect(
      meantSelections([
        { ...first, right: false },
        { ...second, right: true },
      ]),
    ).toHaveLength(1);
  });
});

test('the score counts the characters that remain', () => {
  const selections = select('H', 'X', '<backspace>', 'I');
  expect(scoreOf({ selections, text: 'HI', spellingSeconds: 30 })).toEqual({
    selections: 4,
    accuracy: 0.75,
    charactersPerMinute: 4,
  });
});

test('a recent completion is shown as its word, even once it has been deleted', () => {
  const selections = select('A', '_', 'H', '<word-1>', '<delete-word>', 'I');
  const recent = recentSelections({ selections, text: 'A I' }, 4);
  expect(recent.map(({ symbol, word }) => word ?? symbol)).toEqual(['H', 'HELLO', '<delete-word>', 'I']);
});

test.each([
  ['H', 'HI', true],
  ['H', 'HX', false],
  ['HX', 'H', true],
  ['HI', 'H', false],
  ['HI Y', 'HI YOU ', true],
  ['HI Y', 'HI YES ', false],
])('while copying HI YOU, going from "%s" to "%s" is progress: %s', (before, after, expected) => {
  expect(isProgress(before, after, 'HI YOU')).toBe(expected);
});

test.each([
  ['', [], 'H'],
  ['HE', ['HELP', 'HELLO'], '<word-2>'],
  ['HELLO', [], '_'],
  ['HEX', [], '<backspace>'],
  ['HELLO THERE ', [], '<delete-word>'],
  ['HELLO YOU ', [], undefined],
])(
  'the virtual participant, wanting HELLO YOU and seeing "%s" and %j, chooses %s',
  (text, completions, symbol) => {
    expect(keyboard.symbols[keyTowards('HELLO YOU', { keyboard, text, completions })]).toBe(symbol);
  },
);

test('every layout on offer parses, and any keyboard gets five cues', () => {
  for (const layout of [...Object.values(LAYOUTS), 'АБВ/ГДЕ', '12', '<word-1>A/<none>B']) {
    const parsed = parseKeyboard(layout);
    expect(calibrationCues(parsed).filter((key) => /^[^<]/.test(parsed.symbols[key]))).toHaveLength(5);
  }
});

test.each([
  ['HELLO. I AM COLD', 'I AM COLD'],
  ['HELLO. I AM COLD. ', 'I AM COLD.'],
  ['', ''],
])('of "%s", the last sentence is spoken', (text, spoken) => {
  expect(lastSentence(text)).toBe(spoken);
});

test('typed text stays text in the decode command', () => {
  expect(decodeCommand(['a.xdf', '--typed', "IT'S $5 "])).toBe(`bsm decode a.xdf --typed 'IT'\\''S $5 '`);
});
