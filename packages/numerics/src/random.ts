import { requireInteger } from '@bsm/core';

/** A seeded generator (Blackman and Vigna's xoshiro128**). The same seed gives the same numbers everywhere. */
export class Random {
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  constructor(seed: number) {
    requireInteger('The seed', seed, 0);
    const high = scramble(Math.floor(seed / 2 ** 32));
    for (let word = 0; word < 4; word++)
      this.state[word] = scramble(scramble(seed + high) + (word + 1) * 0x9e3779b9);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    const s = this.state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return ((result >>> 0) + 0.5) / 2 ** 32;
  }

  /** From 0 up to, but not including, `bound`. */
  integer(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** Standard normal, by the polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const squaredRadius = x * x + y * y;
      if (squaredRadius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(squaredRadius)) / squaredRadius);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }

  /** A copy in random order. */
  shuffled<Item>(items: readonly Item[]): Item[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.integer(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }

  /** An independent generator, so that one consumer's draws do not shift another's. */
  fork(): Random {
    return new Random(this.integer(2 ** 32));
  }
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** A bijection on 32 bits that sends neighbouring seeds far apart. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
