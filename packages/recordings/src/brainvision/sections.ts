import { readRange, type Source } from '../io/source';
import { decodeField, decodeText, detectEncoding } from '../io/text';
import { checkLimit } from '../limits';

/** The `key=value` lines of each `[section]`. Sections and keys are in lower case. */
export type Sections = ReadonlyMap<string, ReadonlyMap<string, string>>;

export async function readSections(source: Source, limit: 'header' | 'text'): Promise<Sections> {
  checkLimit(source.name, limit, source.size);
  const bytes = await readRange(source, 0, source.size);
  const text =
    detectEncoding(source.name, bytes) === 'utf-8' ? decodeField(bytes) : decodeText(source.name, bytes);
  const sections = new Map<string, Map<string, string>>();
  let entries = new Map<string, string>();
  for (const [untrimmed] of text.matchAll(/[^\r\n]+/g)) {
    const line = untrimmed.trim();
    const equals = line.indexOf('=');
    if (line.startsWith('[') && line.endsWith(']')) {
      const name = line.slice(1, -1).toLowerCase();
      // The comment is free text, and comes last in a header.
      if (name === 'comment') break;
      checkLimit(source.name, 'arrays', sections.size);
      sections.set(name, (entries = sections.get(name) ?? new Map<string, string>()));
    } else if (equals > 0 && !line.startsWith(';')) {
      checkLimit(source.name, 'string', line.length);
      checkLimit(source.name, 'markers', entries.size);
      entries.set(line.slice(0, equals).trim().toLowerCase(), line.slice(equals + 1).trim());
    }
  }
  return sections;
}

/** `\1` stands for a comma within a field. */
export function fieldsOf(entry: string): (string | undefined)[] {
  return entry.split(',').map((field) => field.replaceAll('\\1', ',').trim());
}
