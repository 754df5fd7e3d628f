// From the residues of a basis's coefficients back to fractions. There may be millions, so each polynomial keeps a
// common denominator, which spares most of them the Euclidean algorithm.

import type { Task } from "../../executor.ts";
import { absolute, integerLcm } from "../arithmetic/integer.ts";
import { EuclideanLeaps, EuclideanPair } from "../arithmetic/lehmer.ts";
import { inLowestTerms } from "../arithmetic/lowest-terms.ts";
import { PrimeField } from "../arithmetic/prime-field.ts";
import { QQ, type Rational } from "../arithmetic/rational.ts";
import { RemainderTree } from "../arithmetic/remainder-tree.ts";
import { type Cutting, wordsOf } from "./cutting.ts";
import { type Line, toLines } from "./parcel.ts";

/** Chance gives such a quotient about once in 2^20 steps, and the candidate then still has to pass the check. */
const LARGE_QUOTIENT = 2 ** 20;

class FractionFinder {
  private readonly termCount: number;
  private readonly checkField: PrimeField;
  private readonly tree: RemainderTree;
  private readonly residues: Int32Array;
  private readonly numeratorBound: bigint;

  /**
   * `images` has all terms modulo one prime after another. The first prime takes no part in the reconstruction, and
   * every fraction must agree with it.
   */
  constructor(
    primes: readonly number[],
    private readonly images: Int32Array,
  ) {
    this.termCount = images.length / primes.length;
    this.checkField = new PrimeField(primes[0]);
    this.tree = new RemainderTree(primes.slice(1));
    this.residues = new Int32Array(primes.length - 1);
    this.numeratorBound = this.tree.modulus / BigInt(LARGE_QUOTIENT + 1);
  }

  /** A coefficient over a multiple of `den`, or null if more primes are needed. */
  fraction(term: number, den = 1n): Rational | null {
    const { images, termCount, residues, tree } = this;
    for (let index = 0; index < residues.length; index++) residues[index] = images[(index + 1) * termCount + term];
    const scaled = (tree.combine(residues) * den) % tree.modulus;
    // Mostly `den` is denominator enough, and the numerator can be read off.
    const value = { num: scaled < this.numeratorBound ? scaled : scaled - tree.modulus, den };
    if (absolute(value.num) < this.numeratorBound && this.agrees(term, value)) return value;
    return this.byEuclid(term, scaled, den);
  }

  /** A large quotient marks a candidate (Monagan 2004). It comes early if `den` is nearly the whole denominator. */
  private byEuclid(term: number, scaled: bigint, den: bigint): Rational | null {
    const { tree } = this;
    const remainders = new EuclideanPair(tree.modulus, scaled);
    const cofactors = new EuclideanPair(0n, 1n);
    for (const leaps = new EuclideanLeaps(tree.modulus, LARGE_QUOTIENT); remainders.current !== 0n; ) {
      const leap = leaps.next(remainders);
      if (leap) {
        remainders.leap(leap);
        cofactors.leap(leap);
        continue;
      }
      const quotient = remainders.previous / remainders.current;
      if (quotient > LARGE_QUOTIENT) {
        const num = cofactors.current < 0n ? -remainders.current : remainders.current;
        const value = { num, den: absolute(cofactors.current) * den };
        if (this.agrees(term, value)) return value;
      }
      remainders.step(quotient);
      cofactors.step(quotient);
    }
    return null;
  }

  /** The coefficients of one polynomial, in lowest terms. */
  fractions(start: number, end: number): readonly Rational[] | null {
    const values: Rational[] = [];
    let den = 1n;
    for (let term = start; term < end; term++) {
      const value: Rational | null = this.fraction(term, den) ?? (den === 1n ? null : this.fraction(term));
      if (value === null) return null;
      if (value.den !== den) den = integerLcm(den, value.den);
      values.push(value);
    }
    return inLowestTerms(values, den);
  }

  private agrees(term: number, { num, den }: Rational): boolean {
    const field = this.checkField;
    const image = field.fromInteger(den);
    return image !== 0 && field.fromInteger(num) === field.mul(image, this.images[term]);
  }
}

export interface FractionsInput {
  /** The first is for the check. */
  readonly primes: readonly number[];
  /** The coefficients modulo each prime. */
  readonly residues: Cutting;
  /** The number of terms of each polynomial. */
  readonly lengths: readonly number[];
  /** How much shared memory the output may take. */
  readonly sharedBytes?: number;
}

/** For each polynomial its coefficients, as in "1 -2/3 5", or null if more primes are needed. */
export const fractionsTask: Task<FractionsInput, readonly (Line | null)[]> = {
  kind: "modular-fractions",
  foretellsMore: true,
  run({ primes, residues, lengths, sharedBytes = 0 }) {
    const finder = new FractionFinder(primes, wordsOf(residues));
    let end = 0;
    const texts = lengths.map((length) => {
      end += length;
      return (
        finder
          .fractions(end - length, end)
          ?.map(QQ.format)
          .join(" ") ?? null
      );
    });
    return toLines(texts, sharedBytes);
  },
};
