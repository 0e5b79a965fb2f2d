import { addCount, countsOf, mix, trustIn, type Counts } from './counts';

/** Which characters follow which, smoothed across context lengths. It needs no spaces between words. */
export class CharacterModel {
  private readonly followers = new Map<string, Counts>();

  constructor(
    text: string,
    private readonly contextLength: number,
  ) {
    // The longest contexts are counted in one pass; the shorter ones then follow from far fewer entries.
    const runs: Counts = new Map();
    let run = ' '.repeat(contextLength + 1);
    for (const character of text) {
      run = withoutFirst(run) + character;
      addCount(runs, run);
    }
    for (const [seen, count] of runs) {
      const characters = [...seen];
      const last = characters[contextLength];
      for (let start = 0; start <= contextLength; start++)
        addCount(countsOf(this.followers, characters.slice(start, -1).join('')), last, count);
    }
  }

  next(text: string): Counts {
    const characters = [...` ${text}`].slice(-this.contextLength);
    let probabilities = mix(this.followers.get('') ?? new Map(), 1, new Map());
    for (let length = 1; length <= characters.length; length++) {
      const counts = this.followers.get(characters.slice(-length).join(''));
      if (!counts) break;
      probabilities = mix(counts, trustIn(counts), probabilities);
    }
    return probabilities;
  }
}

function withoutFirst(text: string): string {
  return text.slice((text.codePointAt(0) ?? 0) > 0xffff ? 2 : 1);
}
