export type Counts = Map<string, number>;

export function addCount(counts: Counts, item: string, amount = 1): void {
  counts.set(item, (counts.get(item) ?? 0) + amount);
}

/** The counts kept under `name`, made on first use. */
export function countsOf(table: Map<string, Counts>, name: string): Counts {
  const counts = table.get(name) ?? new Map<string, number>();
  table.set(name, counts);
  return counts;
}

export function total(counts: ReadonlyMap<string, number>): number {
  let sum = 0;
  for (const count of counts.values()) sum += count;
  return sum;
}

/** `share` of the first distribution, which need not be normalised, and the rest of the second. */
export function mix(
  first: ReadonlyMap<string, number>,
  share: number,
  second: ReadonlyMap<string, number>,
): Counts {
  const mixed: Counts = new Map();
  const scale = share / total(first);
  for (const [item, probability] of second) mixed.set(item, (1 - share) * probability);
  for (const [item, count] of first) addCount(mixed, item, scale * count);
  return mixed;
}

/** Witten and Bell's weight for counts against a fallback: the more kinds seen, the likelier a new one. */
export function trustIn(counts: ReadonlyMap<string, number>): number {
  const seen = total(counts);
  return seen === 0 ? 0 : seen / (seen + counts.size);
}
