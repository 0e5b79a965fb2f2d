import type { Keyboard } from '@bsm/core';
import { addScaled, sum } from '@bsm/numerics';
import { completionIndex, foldCase, typedBy, unfinishedWord } from '../text';
import { completionsFor } from './completions';
import type { LanguageModel } from './model';

/** Spread evenly over all keys, so that a name or a foreign word costs a bounded amount of extra evidence. */
const EVEN_SHARE = 0.1;
/** About as likely as a mistake at the usual stopping threshold. */
const BACKSPACE_SHARE = 0.05;
const OTHER_COMMAND_SHARE = 0.01;
/** How often a user takes the offered word that they meant, instead of typing on. */
const COMPLETION_UPTAKE = 0.7;

/** The probability of each key before any flash. It depends on the text alone, not on how that was reached. */
export function keyPrior(keyboard: Keyboard, language: LanguageModel, text: string): Float64Array {
  const { symbols } = keyboard;
  const typing = typingWeights(keyboard, language, text);
  const prior = Float64Array.from(symbols, (symbol) => commandShare(symbol, text));
  if (sum(typing) > 0) addScaled(prior, typing, Math.max(1 - sum(prior), 0.5) / sum(typing));
  else prior.fill(1);
  const total = sum(prior);
  return prior.map((weight) => ((1 - EVEN_SHARE) * weight) / total + EVEN_SHARE / symbols.length);
}

function commandShare(symbol: string, text: string): number {
  if (typedBy(symbol) !== '' || completionIndex(symbol) !== undefined || symbol === '<none>') return 0;
  if (symbol === '<backspace>') return text === '' ? 0 : BACKSPACE_SHARE;
  return OTHER_COMMAND_SHARE;
}

/** The language's probability for each key that types. An offered word draws its weight from its next letter. */
function typingWeights(keyboard: Keyboard, language: LanguageModel, text: string): Float64Array {
  const next = new Map(language.next(text));
  const typed = foldCase(unfinishedWord(text));
  const wordWeights = completionsFor(keyboard, language, text).map((word) => {
    const ending = `${foldCase(word).slice(typed.length)} `;
    const weight = COMPLETION_UPTAKE * probabilityOf(ending, language, text);
    const [letter] = ending;
    next.set(letter, (next.get(letter) ?? 0) - weight);
    return weight;
  });

  const outputs = keyboard.symbols.map((symbol) => foldCase(typedBy(symbol)));
  // Someone with no key for é types e.
  for (const [character, probability] of [...next]) {
    const [base] = character.normalize('NFD');
    if (base !== character && !outputs.includes(character))
      next.set(base, (next.get(base) ?? 0) + probability);
  }
  return Float64Array.from(outputs, (output, key) => {
    const index = completionIndex(keyboard.symbols[key]);
    if (index !== undefined) return usable(wordWeights[index]);
    if (output === '') return 0;
    const weight = [...output].length === 1 ? next.get(output) : probabilityOf(output, language, text);
    // Keys that type the same letter, as in two cases, share its probability.
    return usable(weight) / outputs.filter((other) => other === output).length;
  });
}

function probabilityOf(continuation: string, language: LanguageModel, text: string): number {
  let probability = 1;
  let context = text;
  for (const character of continuation) {
    probability *= language.next(context).get(character) ?? 0;
    context += character;
  }
  return probability;
}

function usable(weight = 0): number {
  return Number.isFinite(weight) && weight > 0 ? weight : 0;
}
