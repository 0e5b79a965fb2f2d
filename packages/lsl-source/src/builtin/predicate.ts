import { runInNewContext } from 'node:vm';
import xpath from 'xpath';
import { parseInfoElement } from '../discovery/announcement';

const MAX_PREDICATE_LENGTH = 4096;
const MAX_REMEMBERED = 100;
/** A short predicate can take years by nesting `//*`. */
const TIME_LIMIT_MS = 1000;

/** Tells whether a stream satisfies the XPath 1.0 predicate of a query. One that is not valid matches nothing. */
export function predicateMatcher(fullXml: string): (predicate: string) => boolean {
  const node = parseInfoElement(fullXml) as unknown as Node;
  // Resolvers repeat their query several times a second.
  const remembered = new Map<string, boolean>();
  return (predicate) => {
    if (predicate.trim() === '') return true;
    if (predicate.length > MAX_PREDICATE_LENGTH) return false;
    const matches = remembered.get(predicate) ?? evaluate(predicate, node);
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(predicate, matches);
    return matches;
  };
}

function evaluate(predicate: string, node: Node): boolean {
  const test = (): boolean => xpath.parse(predicate).evaluateBoolean({ node });
  try {
    // The context serves only for its time limit: the predicate is never run as a script.
    return runInNewContext('test()', { test }, { timeout: TIME_LIMIT_MS }) === true;
  } catch {
    return false;
  }
}
