import { describe, expect, it } from 'vitest';
import { DEFAULT_KEYBOARD, applySymbol, keyboardSchema, keysOfCode, keysOfText, parseKeyboard } from '../src';

describe('parseKeyboard', () => {
  it('reads rows, commands and whole characters of any script', () => {
    expect(parseKeyboard('ABCDEF/GHIJKL/MNOPQR/STUVWX/YZ1234/56789_')).toEqual(DEFAULT_KEYBOARD);
    expect(parseKeyboard('e\u0301कि👍🏽/<<Backspace>>')).toEqual({
      rows: 2,
      columns: 3,
      symbols: ['é', 'कि', '👍🏽', '<', '<backspace>', '>'],
    });
  });

  it.each([
    ['ABC/DE', /Row 2 .* 2 keys/],
    ['', /from 2 to 1024/],
    ['A'.repeat(1025), /from 2 to 1024/],
  ])('refuses a layout that is no keyboard (%#)', (layout, message) => {
    expect(() => parseKeyboard(layout)).toThrow(message);
  });

  it('has a schema that checks the shape', () => {
    expect(keyboardSchema.safeParse(DEFAULT_KEYBOARD).success).toBe(true);
    expect(keyboardSchema.safeParse({ ...DEFAULT_KEYBOARD, rows: 5 }).success).toBe(false);
  });
});

describe('keysOfCode', () => {
  const keyboard = parseKeyboard('ABC/DEF');
  const lit = (order) => [1, 2, 3, 4, 5].map((code) => keysOfCode(keyboard, code, order).join(''));

  it('follows the code order on a keyboard that is not square', () => {
    expect(lit('rows-first')).toEqual(['012', '345', '03', '14', '25']);
    expect(lit('columns-first')).toEqual(['03', '14', '25', '012', '345']);
  });

  it('refuses a code or an order that does not exist', () => {
    for (const code of [0, 6, 1.5]) expect(() => keysOfCode(keyboard, code, 'rows-first')).toThrow(/1 to 5/);
    expect(() => keysOfCode(keyboard, 1, 'rows')).toThrow(/rows-first or columns-first/);
  });
});

describe('keysOfText', () => {
  it('minds case only where the keyboard has both', () => {
    expect(keysOfText(DEFAULT_KEYBOARD, 'a B_')).toEqual([0, 35, 1, 35]);
    expect(keysOfText(parseKeyboard('aA/Σς'), 'Aaσ')).toEqual([1, 0, 2]);
  });

  it('reads commands, and prefers letters to a key named by several', () => {
    const symbols = ['B', 'S', 'BS', '<', '<backspace>', '<space>', '<slash>', 'OK'];
    expect(keysOfText({ rows: 1, columns: 8, symbols }, 'BS<<backspace> _/OK')).toEqual([
      0, 1, 3, 4, 5, 5, 6, 7,
    ]);
  });

  it('names the character that has no key', () => {
    expect(() => keysOfText(DEFAULT_KEYBOARD, 'A0')).toThrow(/no key for "0"/);
  });
});

describe('applySymbol', () => {
  it.each([
    ['HI', '_', 'HI '],
    ['HI', '<space>', 'HI '],
    ['A', '<slash>', 'A/'],
    ['A👍🏽', '<backspace>', 'A'],
    ['', '<backspace>', ''],
    ['ONE TWO ', '<delete-word>', 'ONE '],
    ['ONE', '<delete-word>', ''],
    ['SAY,WO', '<word-2>', 'SAY,WORK '],
    ['SAY ', '<word-1>', 'SAY WORLD '],
    ['WO', '<word-3>', 'WO'],
    ['HI', '<speak>', 'HI'],
    ['HI', '<none>', 'HI'],
  ])('%j and %s give %j', (text, symbol, expected) => {
    expect(applySymbol(text, symbol, ['WORLD', 'WORK'])).toBe(expected);
  });
});
