// Large arrays of words as text, for JSON. Every word takes the same number of digits in base 64, and the first
// character says how many. So a part of an array can be cut out of its text without unpacking the rest.
import type { FlatSupport } from "../kernel/system.ts";

export interface PackedSupport {
  readonly variableCount: number;
  readonly starts: string;
  readonly monomials: string;
  readonly exponents: string;
}

const DIGITS = new TextEncoder().encode("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz+/");
const VALUES = new Uint8Array(128);
for (let value = 0; value < DIGITS.length; value++) VALUES[DIGITS[value]] = value;

export function packWords(words: Int32Array): string {
  let bits = 1;
  for (let index = 0; index < words.length; index++) bits |= words[index];
  const width = Math.ceil((32 - Math.clz32(bits)) / 6);
  const text = new Uint8Array(1 + width * words.length);
  text[0] = DIGITS[width];
  for (let index = 0, next = 1; index < words.length; index++) {
    for (let word = words[index], end = next + width; next < end; word >>>= 6) text[next++] = DIGITS[word & 63];
  }
  return new TextDecoder().decode(text);
}

export function unpackWords(packed: string): Int32Array {
  const text = new TextEncoder().encode(packed);
  const width = VALUES[text[0]];
  const words = new Int32Array((text.length - 1) / width);
  for (let index = 0; index < words.length; index++) {
    let word = 0;
    for (let at = (index + 1) * width; at > index * width; at--) word = (word << 6) | VALUES[text[at]];
    words[index] = word;
  }
  return words;
}

/** Steps up to this take one digit. The next digit, which is the last, announces a whole half. */
const LARGEST_STEP = 62;
const HALF_DIGITS = 3;

/** For words whose halves mostly rise by little, as in placements: about a third of the text. It cannot be cut. */
export function packRising(words: Int32Array): string {
  const halves = new Uint16Array(words.buffer, words.byteOffset, 2 * words.length);
  // Pages that are never written cost nothing, so the text gets room for the worst case.
  const text = new Uint8Array((1 + HALF_DIGITS) * halves.length);
  let next = 0;
  for (let index = 0, previous = 0; index < halves.length; previous = halves[index++]) {
    const half = halves[index];
    const step = (half - previous) >>> 0;
    if (step <= LARGEST_STEP) text[next++] = DIGITS[step];
    else {
      text[next++] = DIGITS[LARGEST_STEP + 1];
      for (let digit = 0; digit < HALF_DIGITS; digit++) text[next++] = DIGITS[(half >>> (6 * digit)) & 63];
    }
  }
  return new TextDecoder().decode(text.subarray(0, next));
}

export function unpackRising(packed: string): Int32Array {
  const text = new TextEncoder().encode(packed);
  const halves = new Uint16Array(text.length);
  let count = 0;
  for (let at = 0, half = 0; at < text.length; halves[count++] = half) {
    const step = VALUES[text[at++]];
    if (step <= LARGEST_STEP) half += step;
    else {
      half = 0;
      for (let digit = 0; digit < HALF_DIGITS; digit++) half |= VALUES[text[at++]] << (6 * digit);
    }
  }
  return new Int32Array(halves.buffer, 0, count / 2);
}

/** From its first word up to, and without, its second. */
export type Range = readonly [number, number];

/** The words in these ranges, packed once the pieces are joined. */
export function selectWords(packed: string, ranges: readonly Range[]): string[] {
  const width = Number(packed[0]);
  return [packed[0], ...ranges.map(([start, end]) => packed.slice(1 + start * width, 1 + end * width))];
}

export function packSupport({ variableCount, starts, monomials, exponents }: FlatSupport): PackedSupport {
  return { variableCount, starts: packWords(starts), monomials: packWords(monomials), exponents: packWords(exponents) };
}

export function unpackSupport({ variableCount, starts, monomials, exponents }: PackedSupport): FlatSupport {
  return {
    variableCount,
    starts: unpackWords(starts),
    monomials: unpackWords(monomials),
    exponents: unpackWords(exponents),
  };
}

/** 32 bits that depend on every word, and on the hash of those before. */
export function hashWords(words: ArrayLike<number>, before = 0): number {
  let hash = before;
  for (let index = 0; index < words.length; index++)
    hash = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + words[index] + 1) | 0;
  return hash | 0;
}
