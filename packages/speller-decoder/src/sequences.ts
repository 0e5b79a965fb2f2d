import { BsmError, requireInteger, type Flash } from '@bsm/core';

/**
 * Follows the sequences of one trial from the keys lit, whatever the schedule. A sequence ends once every key
 * has been lit equally often and no two keys have always been lit together. It also ends just before a group
 * that it already holds, so that a lost marker does not shift the sequences after it.
 */
export class SequenceCounter {
  private finished = 0;
  private readonly groups = new Set<string>();
  private readonly timesLit: Int32Array;
  /** Keys share a label while the open sequence has not told them apart. */
  private readonly labels: Int32Array;
  private nextLabel = 1;
  private keysLit = 0;
  /** How often a whole sequence lights each key, once one has been seen. */
  private passes: number | undefined;

  constructor(private readonly keyCount: number) {
    requireInteger('The number of keys', keyCount);
    this.timesLit = new Int32Array(keyCount);
    this.labels = new Int32Array(keyCount);
  }

  /** How many sequences are over. */
  get completed(): number {
    return this.finished;
  }

  /** Whether some sequence has lit all keys equally often and told them all apart. */
  get hasSeenWhole(): boolean {
    return this.passes !== undefined;
  }

  /** The sequences so far, counting the open one as a fraction. */
  get progress(): number {
    const passes = this.passes ?? (this.keysLit === this.groups.size ? 1 : 2);
    return this.finished + Math.min(this.keysLit / (passes * this.keyCount), 0.99);
  }

  /** The sequence, from 0, that a flash of these keys would belong to if it came next. */
  indexOf(keys: readonly number[]): number {
    if (this.tellsNothing(keys)) return this.groups.size > 0 ? this.finished : Math.max(this.finished - 1, 0);
    return this.finished + (this.groups.has(nameOf(keys)) ? 1 : 0);
  }

  /** Counts a flash, and returns its sequence. */
  add(keys: readonly number[]): number {
    this.requireKnown(keys);
    const index = this.indexOf(keys);
    if (this.tellsNothing(keys)) return index;
    if (index > this.finished) this.closeSequence();
    this.light(keys);
    if (this.isWhole()) {
      this.passes = this.timesLit[0];
      this.closeSequence();
    }
    return index;
  }

  /** A rest, or the only row of a keyboard. */
  private tellsNothing(keys: readonly number[]): boolean {
    return keys.length === 0 || keys.length === this.keyCount;
  }

  private requireKnown(keys: readonly number[]): void {
    const stray = keys.find(
      (key, position) =>
        !Number.isInteger(key) || key < 0 || key >= this.keyCount || keys.indexOf(key) < position,
    );
    if (stray === undefined) return;
    throw new BsmError(
      'invalid-data',
      `A flash lists key ${stray}, but may list only keys 0 to ${this.keyCount - 1}, each once; give the keyboard that was shown.`,
    );
  }

  private light(keys: readonly number[]): void {
    this.groups.add(nameOf(keys));
    this.keysLit += keys.length;
    const relabelled = new Map<number, number>();
    for (const key of keys) {
      const label = relabelled.get(this.labels[key]) ?? this.nextLabel++;
      relabelled.set(this.labels[key], label);
      this.labels[key] = label;
      this.timesLit[key]++;
    }
  }

  private isWhole(): boolean {
    const evenlyLit = this.timesLit.every((times) => times === this.timesLit[0]);
    return evenlyLit && new Set(this.labels).size === this.keyCount;
  }

  private closeSequence(): void {
    this.finished++;
    this.groups.clear();
    this.timesLit.fill(0);
    this.labels.fill(0);
    this.nextLabel = 1;
    this.keysLit = 0;
  }
}

function nameOf(keys: readonly number[]): string {
  return [...keys].sort((a, b) => a - b).join();
}

/** The sequence, from 0, of each flash of one trial. See `SequenceCounter`. */
export function sequenceIndices(flashes: readonly Pick<Flash, 'keys'>[], keyCount: number): number[] {
  const counter = new SequenceCounter(keyCount);
  return flashes.map(({ keys }) => counter.add(keys));
}
