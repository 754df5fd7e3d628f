import type { TermList } from "./term-list.ts";

const BITS_PER_WORD = 30;

/**
 * A hash set of monomials with bounded exponents, numbered in order of arrival. Exponents are bit
 * fields of a few words, so monomials multiply by adding words and compare word by word.
 */
export class MonomialTable {
  size = 0;
  private readonly words: number;
  private readonly wordOf: number[] = [];
  private readonly shiftOf: number[] = [];
  private readonly maskOf: number[] = [];
  private keys: Int32Array;
  /** Open addressing; holds a monomial's number plus one, and is at most half full. */
  private buckets = new Int32Array(16);

  constructor(degreeBounds: readonly number[]) {
    let word = 0;
    let free = BITS_PER_WORD;
    for (const bound of degreeBounds) {
      if (bound >= 2 ** BITS_PER_WORD) throw new RangeError("a degree exceeds 2^30");
      const bits = 32 - Math.clz32(bound);
      if (bits > free) {
        word++;
        free = BITS_PER_WORD;
      }
      free -= bits;
      this.wordOf.push(word);
      this.shiftOf.push(free);
      this.maskOf.push((1 << bits) - 1);
    }
    this.words = word + 1;
    this.keys = new Int32Array(8 * this.words);
  }

  pack(exponents: ArrayLike<number>, count: number): Int32Array {
    const { words, wordOf, shiftOf } = this;
    const width = wordOf.length;
    const packed = new Int32Array(count * words);
    for (let term = 0; term < count; term++) {
      for (let column = 0; column < width; column++) {
        packed[term * words + wordOf[column]] |= exponents[term * width + column] << shiftOf[column];
      }
    }
    return packed;
  }

  unpack(monomials: readonly number[]): Int32Array {
    const { words, wordOf, shiftOf, maskOf, keys } = this;
    const width = wordOf.length;
    const exponents = new Int32Array(monomials.length * width);
    for (let term = 0; term < monomials.length; term++) {
      const start = monomials[term] * words;
      for (let column = 0; column < width; column++) {
        exponents[term * width + column] = (keys[start + wordOf[column]] >> shiftOf[column]) & maskOf[column];
      }
    }
    return exponents;
  }

  /** The numbers of the given monomials, which are entered if they are new. */
  enter(exponents: ArrayLike<number>, count: number): number[] {
    const packed = this.pack(exponents, count);
    const one = new Int32Array(this.words);
    const numbers: number[] = [];
    for (let term = 0; term < count; term++) numbers.push(this.product(packed, term, one, 0));
    return numbers;
  }

  /** The number of the product of the packed monomials a[i] and b[j], entered if it is new. */
  product(a: Int32Array, i: number, b: Int32Array, j: number): number {
    if (2 * this.size === this.buckets.length) this.grow();
    const { words, keys, buckets } = this;
    const start = this.size * words;
    for (let word = 0; word < words; word++) {
      keys[start + word] = a[i * words + word] + b[j * words + word];
    }
    const mask = buckets.length - 1;
    for (let bucket = this.hash(this.size) & mask; ; bucket = (bucket + 1) & mask) {
      const found = buckets[bucket] - 1;
      if (found < 0) {
        buckets[bucket] = this.size + 1;
        return this.size++;
      }
      if (this.compare(found, this.size) === 0) return found;
    }
  }

  compare(first: number, second: number): number {
    const { words, keys } = this;
    for (let word = 0; word < words; word++) {
      const difference = keys[first * words + word] - keys[second * words + word];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  /** The terms with the given coefficient for each monomial's number. */
  toTermList<T>(sums: readonly T[], isZero: (value: T) => boolean): TermList<T> {
    const kept: number[] = [];
    for (let monomial = 0; monomial < this.size; monomial++) {
      if (!isZero(sums[monomial])) kept.push(monomial);
    }
    kept.sort((first, second) => this.compare(second, first));
    const coefficients = kept.map((monomial) => sums[monomial]);
    return { width: this.wordOf.length, exponents: this.unpack(kept), coefficients };
  }

  private hash(monomial: number): number {
    const { words, keys } = this;
    let hash = 0;
    for (let word = 0; word < words; word++) {
      const key = keys[monomial * words + word];
      hash = Math.imul(hash ^ key ^ (key >>> 15), 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    }
    return hash ^ (hash >>> 16);
  }

  private grow(): void {
    const keys = new Int32Array(2 * this.keys.length);
    keys.set(this.keys);
    this.keys = keys;
    this.buckets = new Int32Array(2 * this.buckets.length);
    const mask = this.buckets.length - 1;
    for (let monomial = 0; monomial < this.size; monomial++) {
      let bucket = this.hash(monomial) & mask;
      while (this.buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      this.buckets[bucket] = monomial + 1;
    }
  }
}
