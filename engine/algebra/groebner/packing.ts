// Large arrays as JSON: base64 of little-endian words is half the size of decimals, and far quicker.
import type { FlatSupport } from "../kernel/system.ts";

export interface PackedSupport {
  readonly variableCount: number;
  readonly starts: string;
  readonly monomials: string;
  readonly exponents: string;
}

export function packWords(words: Int32Array): string {
  return Buffer.from(words.buffer, words.byteOffset, words.byteLength).toString("base64");
}

export function unpackWords(text: string): Int32Array {
  const words = new Int32Array(Buffer.byteLength(text, "base64") / 4);
  Buffer.from(words.buffer).write(text, "base64");
  return words;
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
