import { MAX_WORD_LENGTH, foldCase, isWordCharacter, unfinishedWord } from '../text';
import type { CharacterModel } from './characters';
import { addCount, mix, total, trustIn, type Counts } from './counts';
import { WORD_END, type Lexicon } from './lexicon';
import type { LanguageModel } from './model';

/** However large the word list, some words are not in it. */
const MAX_TRUST = 0.95;

/**
 * Predicts from the words that fit what is typed, and falls back on the character model as they run out.
 * `wordsAfter` gives the words seen to follow a word.
 */
export function wordModel(
  characters: CharacterModel,
  words: Lexicon,
  wordsAfter?: (previous: string) => Lexicon | undefined,
): LanguageModel {
  /** The words that fit: from the whole list, then from those that follow the previous word. */
  function candidates(context: string): Lexicon[] {
    const typed = unfinishedWord(context);
    const previous = unfinishedWord(context.slice(0, context.length - typed.length).trimEnd());
    return [words, wordsAfter?.(previous)].flatMap((lexicon) => lexicon?.after(typed) ?? []);
  }

  // The root of the tree takes longest to grow, and should not delay a first flash.
  words.followers();

  return {
    next(text: string): Counts {
      const context = contextOf(text);
      let probabilities = characters.next(context);
      const followsPunctuation = unfinishedWord(context) === '' && /\S$/.test(context);
      if (followsPunctuation) return probabilities;
      for (const lexicon of candidates(context)) {
        const counts = lexicon.followers();
        const trust = Math.min(trustIn(counts), MAX_TRUST);
        probabilities = mix(withEndsSpelled(counts, probabilities), trust, probabilities);
      }
      return probabilities;
    },

    complete(text: string, count: number): string[] {
      const context = contextOf(text);
      const typed = unfinishedWord(context);
      const offered = candidates(context)
        .reverse()
        .flatMap((lexicon) => lexicon.words.slice(0, count + 1))
        .filter(({ folded }) => folded !== typed);
      return [...new Set(offered.map(({ written }) => written))].slice(0, count);
    },
  };
}

function contextOf(text: string): string {
  return foldCase(text.slice(-2 * MAX_WORD_LENGTH));
}

/** Shares the count for the end of the word among the space and the punctuation that are expected here. */
function withEndsSpelled(counts: ReadonlyMap<string, number>, expected: Counts): Counts {
  const spelled = new Map(counts);
  const ends = spelled.get(WORD_END);
  if (ends === undefined) return spelled;
  spelled.delete(WORD_END);
  const endings = new Map([...expected].filter(([character]) => !isWordCharacter(character)));
  const scale = ends / total(endings);
  for (const [character, probability] of endings) addCount(spelled, character, scale * probability);
  return spelled;
}
