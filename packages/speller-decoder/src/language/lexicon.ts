import { addCount, type Counts } from './counts';

export interface Word {
  /** See `foldCase`. */
  readonly folded: string;
  readonly written: string;
  readonly count: number;
}

/** Stands for the end of the word among the characters that may follow. */
export const WORD_END = '';

/** The words that share a beginning, commonest first. A tree that grows only where it is looked at. */
export class Lexicon {
  private branches: Map<string, Lexicon> | undefined;
  private readonly counts: Counts = new Map();

  constructor(
    readonly words: readonly Word[],
    private readonly depth = 0,
  ) {}

  /** The words that go on with these characters. */
  after(characters: string): Lexicon | undefined {
    if (characters === '') return this;
    const [first] = characters;
    return this.grow().get(first)?.after(characters.slice(first.length));
  }

  /** How often each character, or `WORD_END`, comes next. */
  followers(): ReadonlyMap<string, number> {
    this.grow();
    return this.counts;
  }

  private grow(): Map<string, Lexicon> {
    if (this.branches) return this.branches;
    const groups = new Map<string, Word[]>();
    for (const word of this.words) {
      const codePoint = word.folded.codePointAt(this.depth);
      const character = codePoint === undefined ? WORD_END : String.fromCodePoint(codePoint);
      addCount(this.counts, character, word.count);
      const group = groups.get(character);
      if (group) group.push(word);
      else groups.set(character, [word]);
    }
    this.branches = new Map(
      [...groups].map(([character, words]) => [character, new Lexicon(words, this.depth + character.length)]),
    );
    return this.branches;
  }
}
