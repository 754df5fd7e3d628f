// Large arrays as JSON: base64 of little-endian words is half the size of decimals, and far quicker.

import type { FlatSupport } from "../kernel/system.ts";
import { fromBase64, toBase64 } from "./base64.ts";

export interface PackedSupport {
  readonly variableCount: number;
  readonly starts: string;
  readonly monomials: string;
  readonly exponents: string;
}

export const packWords = (words: Int32Array) =>
  toBase64(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));

export const unpackWords = (text: string): Int32Array => new Int32Array(fromBase64(text).buffer);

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
