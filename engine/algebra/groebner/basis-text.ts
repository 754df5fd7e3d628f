import { polynomialCount } from "../kernel/system.ts";
import { type PackedSupport, unpackSupport, unpackWords } from "./packing.ts";
import { bytesOf, type Line } from "./parcel.ts";

/** Small enough to stay in the processor's cache. */
const CHUNK_BYTES = 2 ** 16;
/** Adding this to four characters of a line sets the top bit of each, unless it is a space. */
const PAST_SPACES = 0x5f5f5f5f;
const TOP_BITS = 0x80808080 | 0;
const [SPACE, PLUS, MINUS, ONE, NEWLINE] = Array.from(" +-1\n", (character) => character.charCodeAt(0));

/** A basis as a job returns it. Its text is several times as large, so that is made only while it is written. */
export interface PackedBasis {
  readonly variables: readonly string[];
  readonly characteristic: number;
  readonly support: PackedSupport;
  /** Packed residues, or over Q a line such as "1 -2/3 5" for each polynomial. */
  readonly coefficients: string | readonly Line[];
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A line for each monomial, with its powers, each after a "*". */
interface Factors {
  readonly text: DataView;
  readonly starts: Int32Array;
}

function factorsOf(variables: readonly string[], exponents: Int32Array): Factors {
  const powers = variables.map((name) => ["", `*${name}`]);
  const texts: string[] = [];
  for (let at = 0; at < exponents.length; ) {
    let text = "";
    for (const own of powers) {
      const exponent = exponents[at++];
      own[exponent] ??= `${own[1]}^${exponent}`;
      text += own[exponent];
    }
    texts.push(text);
  }
  // No name holds a line break. The spaces at the end let the last line be read in whole words.
  const bytes = bytesOf(`${texts.join("\n")}\n   `);
  const starts = new Int32Array(texts.length + 1);
  for (let index = 0; index < texts.length; index++) starts[index + 1] = bytes.indexOf(NEWLINE, starts[index]) + 1;
  return { text: viewOf(bytes), starts };
}

/** For the signs and factors of these terms, and for what the last word of a copy overwrites. */
function roomBesideNumbers(monomials: Int32Array, { starts }: Factors): number {
  let room = 4;
  for (let term = 0; term < monomials.length; term++) room += 1 + starts[monomials[term] + 1] - starts[monomials[term]];
  return room;
}

/** Copies the text up to the next space, or up to `size`, and returns its length. */
function copyNumber(source: DataView, from: number, size: number, target: DataView, to: number): number {
  let length = 0;
  for (; from + length + 8 <= size; length += 8) {
    const first = source.getInt32(from + length, true);
    const second = source.getInt32(from + length + 4, true);
    if (((first + PAST_SPACES) & (second + PAST_SPACES) & TOP_BITS) !== TOP_BITS) break;
    target.setInt32(to + length, first, true);
    target.setInt32(to + length + 4, second, true);
  }
  for (; from + length < size && source.getUint8(from + length) !== SPACE; length++) {
    target.setUint8(to + length, source.getUint8(from + length));
  }
  return length;
}

/** Writes a monic polynomial at `start`, and returns where it ends. */
function writePolynomial(target: DataView, start: number, line: Uint8Array, monomials: Int32Array, factors: Factors) {
  const source = viewOf(line);
  const { text, starts } = factors;
  let end = start;
  let read = 0;
  for (let term = 0; term < monomials.length; term++) {
    if (term > 0) {
      const sign = line[read] === MINUS ? line[read++] : PLUS;
      target.setInt32(end, SPACE | (sign << 8) | (SPACE << 16), true);
      end += 3;
    }
    const length = copyNumber(source, read, line.length, target, end);
    let from = starts[monomials[term]];
    const to = starts[monomials[term] + 1] - 1;
    if (length === 1 && line[read] === ONE && from < to) from++;
    else end += length;
    read += length + 1;
    for (let at = from; at < to; at += 4) target.setInt32(end + at - from, text.getInt32(at, true), true);
    end += to - from;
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
  const factors = factorsOf(variables, support.exponents);
  const residues = typeof coefficients === "string" ? unpackWords(coefficients) : null;
  const [opening, joint] = [bytesOf(quote), bytesOf(quote + separator + quote)];
  let text = new Uint8Array(0);
  let end = 0;
  for (let index = 0; index < polynomialCount(support); index++) {
    const before = index === 0 ? opening : joint;
    const line = bytesOf(residues?.subarray(starts[index], starts[index + 1]).join(" ") ?? coefficients[index]);
    const own = monomials.subarray(starts[index], starts[index + 1]);
    const most = before.length + line.length + roomBesideNumbers(own, factors);
    if (end + most > text.length) {
      if (end > 0) yield text.subarray(0, end);
      if (most > text.length) text = new Uint8Array(Math.max(CHUNK_BYTES, 2 * most));
      end = 0;
    }
    text.set(before, end);
    end = writePolynomial(viewOf(text), end + before.length, line, own, factors);
  }
  if (end > 0) yield* [text.subarray(0, end), opening];
}
