/** What a decoder and a speller need to know of a language. */
export interface LanguageModel {
  /** The probability of each character, in lower case, coming after `text`. A space ends a word. */
  next(text: string): ReadonlyMap<string, number>;
  /**
   * Up to `count` whole words for the unfinished one at the end of `text`, likeliest first. A greater count
   * must only add words at the end.
   */
  complete(text: string, count: number): string[];
}
