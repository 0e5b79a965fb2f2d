import { BLOCK_BYTES, type Source } from '../io/source';
import { checkLimit } from '../limits';

export interface Line {
  /** From 1, as an editor shows it. */
  readonly number: number;
  readonly text: string;
}

/** Also the fence around a table that was copied from Markdown. */
export function isComment({ text }: Line): boolean {
  return /^\s*("?[%#]|```)/.test(text);
}

function hasOddQuotes(text: string): boolean {
  return text.includes('"') && text.split('"').length % 2 === 0;
}

/** Joins the lines of a quoted cell that holds line breaks, and drops rows with nothing in them. */
class LineJoiner {
  private count = 0;
  private open: Line | undefined;

  constructor(private readonly fileName: string) {}

  join(texts: readonly string[], isEnd: boolean): Line[] {
    const lines: Line[] = [];
    for (const text of texts) {
      this.count++;
      const line = this.open
        ? { ...this.open, text: `${this.open.text}\n${text}` }
        : { number: this.count, text };
      checkLimit(this.fileName, 'string', line.text.length);
      const isOpen = this.open ? !hasOddQuotes(text) : hasOddQuotes(text) && /(^|[,;\t|])"/.test(text);
      this.open = isOpen ? line : undefined;
      if (!isOpen && /[^\s,;|"\p{Cc}]/u.test(line.text)) lines.push(line);
    }
    return isEnd && this.open ? [...lines, this.open] : lines;
  }
}

/** The rows of a text file, a block at a time. Leaving the loop early closes the file. */
export async function* lineBlocks(source: Source, encoding: string): AsyncGenerator<Line[]> {
  const decoder = new TextDecoder(encoding);
  const joiner = new LineJoiner(source.name);
  const file = await source.open();
  try {
    let unfinished = '';
    for (let offset = 0; offset < source.size; offset += BLOCK_BYTES) {
      const isEnd = offset + BLOCK_BYTES >= source.size;
      const bytes = await file.read(offset, Math.min(BLOCK_BYTES, source.size - offset));
      // A carriage return at the end of a block may be the first half of a line ending.
      const texts = (unfinished + decoder.decode(bytes, { stream: !isEnd })).split(
        isEnd ? /\r{0,2}\n|\r/ : /\r{0,2}\n|\r(?!$)/,
      );
      unfinished = isEnd ? '' : (texts.pop() ?? '');
      checkLimit(source.name, 'string', unfinished.length);
      yield joiner.join(texts, isEnd);
    }
  } finally {
    await file.close();
  }
}
