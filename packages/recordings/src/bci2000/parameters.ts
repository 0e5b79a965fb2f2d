import { decodeField } from '../io/text';

/** `%20` is a byte in hexadecimal, `%%` a per cent sign, and `%` alone the empty string. */
function unescape(token: string): string {
  return token.replace(/%%|(?:%[0-9a-f]{2})+|%0?/gi, (escape) => {
    if (escape === '%%') return '%';
    const bytes = (escape.match(/[0-9a-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));
    return decodeField(Uint8Array.from(bytes.filter((byte) => byte !== 0)));
  });
}

/** A cell of a matrix is text, or another matrix. */
export type Table = readonly (readonly (string | Table)[])[];

const OPENING = ['{', '[', '(', '<'];
const CLOSING = ['}', ']', ')', '>'];

/** Reads the words after a parameter's name. */
class Words {
  private position = 0;

  constructor(private readonly words: readonly string[]) {}

  private get remaining(): number {
    return this.words.length - this.position;
  }

  /** A size is a number, or a bracketed label for each entry. */
  private size(): number {
    const first = this.words[this.position++];
    const bracket = OPENING.indexOf(first);
    if (bracket < 0) return /^\d+$/.test(first) ? Number(first) : 0;
    const start = this.position;
    this.skipPast(CLOSING[bracket]);
    return this.position - start - 1;
  }

  private skipPast(word: string): void {
    while (this.remaining > 0 && this.words[this.position++] !== word);
  }

  list(): string[] {
    const size = this.size();
    return this.words.slice(this.position, this.position + size).map(unescape);
  }

  table(nested = false): Table {
    const rowCount = this.size();
    const columnCount = this.size();
    const rows: (string | Table)[][] = [];
    while (rows.length < rowCount && columnCount > 0 && this.remaining >= columnCount) {
      rows.push(Array.from({ length: columnCount }, () => this.cell(nested)));
    }
    return rows;
  }

  private cell(nested: boolean): string | Table {
    const word = this.words[this.position++] ?? '';
    if (nested || word !== '{' || this.words[this.position] !== 'matrix') return unescape(word);
    this.position++;
    const table = this.table(true);
    this.skipPast('}');
    return table;
  }
}

/** The parameters of a BCI2000 header, each a line `Section type Name= values default low high // comment`. */
export class Parameters {
  private readonly values = new Map<string, string>();

  constructor(lines: readonly string[]) {
    for (const line of lines) {
      const match = /^\S+\s+\S+\s+([^\s=]+)=(.*)$/s.exec(line);
      if (match) this.values.set(match[1].toLowerCase(), match[2]);
    }
  }

  private words(name: string): string[] {
    const words: string[] = this.values.get(name.toLowerCase())?.match(/\S+/g) ?? [];
    const comment = words.indexOf('//');
    return comment < 0 ? words : words.slice(0, comment);
  }

  text(name: string): string | undefined {
    return this.words(name).slice(0, 1).map(unescape).at(0);
  }

  list(name: string): string[] {
    return new Words(this.words(name)).list();
  }

  table(name: string): Table {
    return new Words(this.words(name)).table();
  }
}
