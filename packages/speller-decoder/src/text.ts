import { BsmError, type Keyboard } from '@bsm/core';

const SPELLED_OUT = new Map([
  ['_', ' '],
  ['<space>', ' '],
  ['<slash>', '/'],
  ['<underscore>', '_'],
]);

/** In UTF-16 code units. */
export const MAX_WORD_LENGTH = 64;

let segmenter: Intl.Segmenter | undefined;

/** The characters of a text as a reader counts them: an accent or a vowel sign stays with its letter. */
export function graphemes(text: string): string[] {
  segmenter ??= new Intl.Segmenter('und', { granularity: 'grapheme' });
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** The form in which text is compared: composed and in lower case, with one form of i, sigma and apostrophe. */
export function foldCase(text: string): string {
  return text.normalize('NFC').replace(/[İı]/g, 'i').toLowerCase().replaceAll('ς', 'σ').replaceAll('’', "'");
}

/** What a key adds to the text; nothing for a command. */
export function typedBy(symbol: string): string {
  return SPELLED_OUT.get(symbol) ?? (/^<.+>$/.test(symbol) ? '' : symbol);
}

/** Which completion a `<word-N>` key takes, from 0. */
export function completionIndex(symbol: string): number | undefined {
  const match = /^<word-([1-9]\d?)>$/.exec(symbol);
  return match ? Number(match[1]) - 1 : undefined;
}

export function isWordCharacter(character: string): boolean {
  return /^[\p{L}\p{M}\p{N}'’]/u.test(character);
}

/** The word being typed at the end of the text; empty after a space or punctuation. */
export function unfinishedWord(text: string): string {
  const characters = [...text.slice(-MAX_WORD_LENGTH)];
  let start = characters.length;
  while (start > 0 && isWordCharacter(characters[start - 1])) start--;
  return characters.slice(start).join('');
}

/**
 * The text after a key is chosen. `_` and `<space>` type a space. `<word-N>` puts the Nth of `completions`,
 * and a space, in place of the unfinished word. `<speak>`, `<pause>` and other commands leave the text as it is.
 *
 * @example
 * applySymbol('HELLO WO', '<word-1>', ['WORLD']); // 'HELLO WORLD '
 */
export function applySymbol(text: string, symbol: string, completions: readonly string[] = []): string {
  if (symbol === '<backspace>')
    return withoutEnding(text, graphemes(text.slice(-MAX_WORD_LENGTH)).at(-1) ?? '');
  if (symbol === '<delete-word>') {
    const trimmed = text.trimEnd();
    return withoutEnding(trimmed, trimmed.split(/\s/).at(-1) ?? '');
  }
  const index = completionIndex(symbol);
  if (index === undefined) return text + typedBy(symbol);
  const word = completions.at(index);
  return word === undefined ? text : `${withoutEnding(text, unfinishedWord(text))}${word} `;
}

function withoutEnding(text: string, ending: string): string {
  return text.slice(0, text.length - ending.length);
}

/**
 * The keys that spell a text, which may name commands. Letter case matters only where the keyboard has both.
 *
 * @example
 * keysOfText(DEFAULT_KEYBOARD, 'a b'); // [0, 35, 1]
 */
export function keysOfText({ symbols }: Keyboard, text: string): number[] {
  const spellings = symbols
    .flatMap((symbol, key) => [symbol, typedBy(symbol)].map((form) => ({ key, form: form.normalize('NFC') })))
    .concat(symbols.flatMap((symbol, key) => (typedBy(symbol) === ' ' ? [{ key, form: '_' }] : [])))
    .filter(({ form }) => form !== '');
  // A key with several letters, such as BS, is used only where no single character or command fits.
  const isPlain = (form: string): boolean => typedBy(form) !== form || graphemes(form).length === 1;
  const ranked = spellings.sort(
    (a, b) => Number(isPlain(b.form)) - Number(isPlain(a.form)) || b.form.length - a.form.length,
  );

  const keys: number[] = [];
  for (let rest = text.normalize('NFC'); rest !== '';) {
    const match =
      ranked.find(({ form }) => rest.startsWith(form)) ??
      ranked.find(({ form }) => foldCase(rest.slice(0, form.length)) === foldCase(form));
    if (!match)
      throw new BsmError(
        'invalid-option',
        `The keyboard has no key for ${JSON.stringify(graphemes(rest)[0])}; change the text, or give the keyboard that was shown.`,
      );
    keys.push(match.key);
    rest = rest.slice(match.form.length);
  }
  return keys;
}
