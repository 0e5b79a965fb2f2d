import type { Keyboard } from '@bsm/core';
import { completionIndex, foldCase, graphemes, typedBy, unfinishedWord } from '../text';
import type { LanguageModel } from './model';

/**
 * The words that the keyboard's `<word-N>` keys stand for after `text`, in the keyboard's letter case. These
 * are the words that `decode` types, so a display should show the same.
 *
 * @example
 * completionsFor(parseKeyboard('HEL/<word-1><word-2>_'), english(), 'HEL'); // ['HELP', 'HELLO']
 */
export function completionsFor({ symbols }: Keyboard, language: LanguageModel, text: string): string[] {
  const count = Math.max(...symbols.map((symbol) => (completionIndex(symbol) ?? -1) + 1));
  if (count === 0) return [];
  const words = language.complete(text, count);
  // ß stands on keyboards of either case.
  const letters = symbols.map(typedBy).join('').replaceAll('ß', '');
  const hasUpper = letters !== letters.toLowerCase();
  const hasLower = letters !== letters.toUpperCase();
  const locale = /[İı]/.test(letters) ? 'tr' : 'en';
  if (hasUpper && !hasLower) return words.map((word) => word.toLocaleUpperCase(locale));
  if (hasLower && !hasUpper) return words.map((word) => word.toLocaleLowerCase(locale));
  return words.map((word) => keepingTyped(word, unfinishedWord(text)));
}

function keepingTyped(word: string, typed: string): string {
  if (!foldCase(word).startsWith(foldCase(typed))) return word;
  return typed + graphemes(word).slice(graphemes(typed).length).join('');
}
