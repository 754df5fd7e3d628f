import { polynomialCount } from "../kernel/system.ts";
import { type PackedSupport, unpackSupport, unpackWords } from "./packing.ts";
import { bytesOf, type Line } from "./parcel.ts";

/** Small enough to stay in the processor's cache. */
const CHUNK_BYTES = 2 ** 16;
/** Of the characters in a line, only digits have this bit. */
const FOUR_DIGITS = 0x10101010;
const [SPACE, PLUS, MINUS, ONE] = Array.from(" +-1", (character) => character.charCodeAt(0));

/** A basis as a job returns it. Its text is several times as large, so that is made only while it is written. */
export interface PackedBasis {
  readonly variables: readonly string[];
  readonly characteristic: number;
  readonly support: PackedSupport;
  /** Packed residues, or over Q a line such as "1 -2/3 5" for each polynomial. */
  readonly coefficients: string | readonly Line[];
}

/** The powers of each monomial, each after a "*". */
function factorsOf(variables: readonly string[], exponents: Int32Array): Uint8Array[] {
  const power = (name: string, exponent: number) => (exponent === 1 ? `*${name}` : `*${name}^${exponent}`);
  return Array.from({ length: exponents.length / variables.length }, (_, monomial) => {
    const own = exponents.subarray(monomial * variables.length);
    return bytesOf(variables.map((name, column) => (own[column] === 0 ? "" : power(name, own[column]))).join(""));
  });
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Writes a monic polynomial at `start`, and returns where it ends. */
function writePolynomial(text: Uint8Array, start: number, line: Uint8Array, factors: readonly Uint8Array[]): number {
  const [source, target, length] = [viewOf(line), viewOf(text), line.length];
  let end = start;
  let read = 0;
  for (const factor of factors) {
    if (read > 0) {
      text[end++] = SPACE;
      text[end++] = line[read] === MINUS ? line[read++] : PLUS;
      text[end++] = SPACE;
    }
    const first = end;
    while (read < length && line[read] !== SPACE) {
      text[end++] = line[read++];
      for (; read + 4 <= length; read += 4, end += 4) {
        const word = source.getInt32(read, true);
        if ((word & FOUR_DIGITS) !== FOUR_DIGITS) break;
        target.setInt32(end, word, true);
      }
    }
    read++;
    const omitsOne = end === first + 1 && text[first] === ONE && factor.length > 0;
    if (omitsOne) end = first;
    for (let at = omitsOne ? 1 : 0; at < factor.length; at++) text[end++] = factor[at];
  }
  return end;
}

/**
 * The polynomials in UTF-8, as in `x^2 - 2/3*x*y + 5`, each between quotes and after a separator if it is not the
 * first. Residues are between 0 and the characteristic. A chunk is overwritten when the next one is asked for.
 */
export function* basisChunks(basis: PackedBasis, separator: string, quote = ""): Generator<Uint8Array> {
  const { variables, coefficients } = basis;
  const support = unpackSupport(basis.support);
  const { starts, monomials } = support;
  const allFactors = factorsOf(variables, support.exponents);
  const residues = typeof coefficients === "string" ? unpackWords(coefficients) : null;
  const [opening, joint] = [bytesOf(quote), bytesOf(quote + separator + quote)];
  let text = new Uint8Array(0);
  let end = 0;
  for (let index = 0; index < polynomialCount(support); index++) {
    const before = index === 0 ? opening : joint;
    const line = bytesOf(residues?.subarray(starts[index], starts[index + 1]).join(" ") ?? coefficients[index]);
    const factors: Uint8Array[] = [];
    let most = before.length + line.length;
    for (let term = starts[index]; term < starts[index + 1]; term++) {
      factors.push(allFactors[monomials[term]]);
      most += " +".length + allFactors[monomials[term]].length;
    }
    if (end + most > text.length) {
      if (end > 0) yield text.subarray(0, end);
      if (most > text.length) text = new Uint8Array(Math.max(CHUNK_BYTES, 2 * most));
      end = 0;
    }
    text.set(before, end);
    end = writePolynomial(text, end + before.length, line, factors);
  }
  if (end > 0) yield* [text.subarray(0, end), opening];
}
