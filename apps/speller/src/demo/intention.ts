import type { Keyboard } from '@bsm/core';
import { applySymbol } from '@bsm/speller-decoder';
import type { SessionView } from '../shared/view';

export type Screen = Pick<SessionView, 'text' | 'completions'> & { readonly keyboard: Keyboard };

export function hasReached(text: string, goal: string): boolean {
  return text.trimEnd() === goal.trimEnd();
}

/** The key that a careful typist would choose next to arrive at `goal`; undefined once there. */
export function keyTowards(goal: string, { keyboard, text, completions }: Screen): number | undefined {
  if (hasReached(text, goal)) return undefined;
  const results = keyboard.symbols.map((symbol) => applySymbol(text, symbol, completions));
  const isOnTheWay = (typed: string): boolean => `${goal} `.startsWith(typed);
  const furthest = (accepts: (typed: string) => boolean): number | undefined =>
    [...results.keys()]
      .filter((key) => accepts(results[key]))
      .sort((a, b) => results[b].length - results[a].length)[0];

  if (isOnTheWay(text)) return furthest((typed) => typed.length > text.length && isOnTheWay(typed));
  const backspace = keyboard.symbols.indexOf('<backspace>');
  // With no way to correct, a mistake stands and the next character follows it.
  if (backspace < 0) return furthest((typed) => typed === text + goal.charAt(text.length) && typed !== text);
  // Deleting the word is quicker if none of it is worth keeping.
  const wordStart = applySymbol(text, '<delete-word>');
  const isWordWrong = text.length - wordStart.length > 1 && !isOnTheWay(text.slice(0, wordStart.length + 1));
  const deleteWord = keyboard.symbols.indexOf('<delete-word>');
  return isWordWrong && deleteWord >= 0 ? deleteWord : backspace;
}

/** A letter that does not lead to `goal`. */
export function wrongKey(goal: string, { keyboard, text }: Screen): number | undefined {
  const key = keyboard.symbols.findLastIndex(
    (symbol) => /^\p{L}$/u.test(symbol) && !goal.startsWith(text + symbol),
  );
  return key < 0 ? undefined : key;
}
