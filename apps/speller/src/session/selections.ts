import type { RecentSelection, Score } from '../shared/view';
import type { Selection, SessionRecord } from './record';

type Edit = Pick<Selection, 'erased' | 'added'>;

export function editBetween(before: string, after: string): Edit {
  const common = commonLength(before, after);
  return { erased: before.slice(common), added: after.slice(common) };
}

/** Whether an edit brings the text closer to `goal`, counting characters to delete and characters to type. */
export function isProgress(before: string, after: string, goal: string): boolean {
  // A completion's own space, at the very end, is not a mistake.
  const distance = (text: string): number =>
    text.trimEnd() === goal.trimEnd() ? 0 : text.length + goal.length - 2 * commonLength(text, goal);
  return distance(after) < distance(before);
}

/**
 * The selections that the user seems to have meant: neither deleted later, nor a deletion that the next
 * selection put back, nor wrong for the phrase being copied.
 */
export function meantSelections(selections: readonly Selection[]): Selection[] {
  const undone = new Set<Selection | undefined>();
  /** The selection that typed each character of the text. */
  const authors: Selection[] = [];
  selections.forEach((selection, position) => {
    const { erased, added } = selection;
    const erasedAuthors = authors.splice(Math.max(0, authors.length - erased.length));
    const isDeletion = erased !== '' && added === '';
    // Deleting the space after a completed word, to end a sentence, does not take the word back.
    const trimsCompletion = erased === ' ' && erasedAuthors[0]?.symbol.startsWith('<word-');
    if (isDeletion && !trimsCompletion) erasedAuthors.forEach((author) => undone.add(author));
    if (isDeletion && selections.at(position + 1)?.added === erased) undone.add(selection);
    for (let count = 0; count < added.length; count++) authors.push(selection);
  });
  return selections.filter((selection) => selection.right ?? !undone.has(selection));
}

export function scoreOf({ selections, text, spellingSeconds }: SessionRecord): Score {
  const count = selections.length;
  return {
    selections: count,
    accuracy: count > 0 ? meantSelections(selections).length / count : null,
    charactersPerMinute: count > 0 && spellingSeconds > 0 ? (60 * [...text].length) / spellingSeconds : null,
  };
}

export function recentSelections({ selections, text }: SessionRecord, count: number): RecentSelection[] {
  const recent: RecentSelection[] = [];
  let textThen = text;
  for (const { symbol, probability, sequences, erased, added } of selections.slice(-count).reverse()) {
    const isCompletion = symbol.startsWith('<word-') && added !== '';
    const word = isCompletion ? textThen.trimEnd().split(' ').at(-1) : undefined;
    recent.unshift({ symbol, word, probability, sequences });
    textThen = textThen.slice(0, textThen.length - added.length) + erased;
  }
  return recent;
}

function commonLength(first: string, second: string): number {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return length;
}
