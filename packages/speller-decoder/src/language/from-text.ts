import { BsmError } from '@bsm/core';
import { MAX_WORD_LENGTH, foldCase } from '../text';
import { CharacterModel } from './characters';
import { addCount, countsOf, total, type Counts } from './counts';
import { Lexicon, type Word } from './lexicon';
import type { LanguageModel } from './model';
import { wordModel } from './word-model';

const CONTEXT_LENGTH = 3;
/** In UTF-16 code units: about ten novels. */
const MAX_TEXT_LENGTH = 5_000_000;
const WORD = /[\p{L}\p{M}\p{N}]+(?:['’][\p{L}\p{M}\p{N}]+)*/gu;

/**
 * Learns a language, in any script, from running text: its words, which word follows which, and its runs of
 * characters. A person's own writing also teaches it their names and phrases.
 *
 * @example
 * languageFromText('Guten Morgen. Guten Abend.').complete('guten m', 1); // ['Morgen']
 */
export function languageFromText(text: string): LanguageModel {
  if (text.length > MAX_TEXT_LENGTH)
    throw new BsmError(
      'limit-exceeded',
      `The language text has ${text.length} characters; shorten it to ${MAX_TEXT_LENGTH}.`,
    );
  if (!/\p{L}/u.test(text))
    throw new BsmError(
      'too-little-data',
      'The language text has no letters; give some ordinary writing in the language.',
    );

  const clean = `${text.normalize('NFC').replace(/\s+/g, ' ').trim()} `;
  const { spellings, successors } = countWords(clean);
  const words = new Map([...spellings].map(([folded, forms]) => [folded, wordOf(folded, forms)]));
  const lexiconOf = (entries: Word[]): Lexicon => new Lexicon(entries.sort((a, b) => b.count - a.count));

  const wordsAfter = (previous: string): Lexicon | undefined => {
    const counts = successors.get(previous);
    const entry = ([folded, count]: [string, number]): Word => ({
      folded,
      count,
      written: words.get(folded)?.written ?? folded,
    });
    return counts && lexiconOf([...counts].map(entry));
  };
  return wordModel(
    new CharacterModel(foldCase(clean), CONTEXT_LENGTH),
    lexiconOf([...words.values()]),
    wordsAfter,
  );
}

/** By folded word: the ways it is written, and the words after it. Words after punctuation follow ''. */
function countWords(text: string): Record<'spellings' | 'successors', Map<string, Counts>> {
  const spellings = new Map<string, Counts>();
  const successors = new Map<string, Counts>();
  let previous = '';
  for (const { 0: written, index } of text.matchAll(WORD)) {
    const folded = foldCase(written);
    if (folded.length < MAX_WORD_LENGTH) {
      addCount(countsOf(spellings, folded), written);
      addCount(countsOf(successors, previous), folded);
    }
    previous = text[index + written.length] === ' ' ? folded : '';
  }
  return { spellings, successors };
}

function wordOf(folded: string, forms: Counts): Word {
  const [written] = [...forms].reduce((commonest, form) => (form[1] > commonest[1] ? form : commonest));
  return { folded, written, count: total(forms) };
}
