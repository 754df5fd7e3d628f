// From the residues of a basis's coefficients back to fractions. There may be millions, so the Euclidean algorithm
// runs only for the few that add to their polynomial's common denominator.
import { absolute, integerGcd, integerLcm } from "../arithmetic/integer.ts";
import { PrimeField } from "../arithmetic/prime-field.ts";
import { QQ, type Rational } from "../arithmetic/rational.ts";
import { reconstructRational } from "../arithmetic/reconstruction.ts";
import type { Task } from "../tasks/executor.ts";
import { unpackWords } from "./packing.ts";

/** A random residue is this small once in 2^20 times, and then still has to pass the check. */
const SLACK_BITS = 21n;

export interface Image {
  readonly prime: number;
  readonly coefficients: Int32Array;
}

export class FractionFinder {
  private readonly images: readonly Image[];
  private readonly check: Image;
  private readonly checkField: PrimeField;
  private readonly modulus: bigint;
  /** Each is 1 modulo its own prime and 0 modulo the others. */
  private readonly idempotents: readonly bigint[];

  /** `check` takes no part in the reconstruction, and every fraction must agree with it. */
  constructor(images: readonly Image[], check: Image) {
    this.images = images;
    this.check = check;
    this.checkField = new PrimeField(check.prime);
    this.modulus = images.reduce((product, { prime }) => product * BigInt(prime), 1n);
    this.idempotents = images.map(({ prime }) => {
      const field = new PrimeField(prime);
      const others = this.modulus / BigInt(prime);
      return others * BigInt(field.inv(field.fromInteger(others)));
    });
  }

  /** Null if more primes are needed. */
  fraction(term: number): Rational | null {
    const value = reconstructRational(this.residue(term), this.modulus);
    return value && this.agrees(term, value.num, value.den) ? value : null;
  }

  /** The coefficients of one polynomial. */
  fractions(start: number, end: number): readonly Rational[] | null {
    const { modulus } = this;
    const small = modulus >> SLACK_BITS;
    const values: Rational[] = [];
    let den = 1n;
    // The last terms tend to have the largest denominators.
    for (let term = end - 1; term >= start; term--) {
      const scaled = (this.residue(term) * den) % modulus;
      const num = scaled > small ? scaled - modulus : scaled;
      const value = absolute(num) <= small && this.agrees(term, num, den) ? { num, den } : this.fraction(term);
      if (value === null) return null;
      if (value.den !== den) den = integerLcm(den, value.den);
      values.push(value);
    }
    return inLowestTerms(values.reverse(), den);
  }

  private residue(term: number): bigint {
    const { images, idempotents } = this;
    let sum = 0n;
    for (let index = 0; index < images.length; index++)
      sum += idempotents[index] * BigInt(images[index].coefficients[term]);
    return sum % this.modulus;
  }

  private agrees(term: number, num: bigint, den: bigint): boolean {
    const field = this.checkField;
    const image = field.fromInteger(den);
    return image !== 0 && field.fromInteger(num) === field.mul(image, this.check.coefficients[term]);
  }
}

/**
 * `multiple` is a multiple of all that can cancel. Its gcd with a product of numerators is one too, for those
 * fractions, and shrinks as they are split: so most gcds are taken of short numbers.
 */
function inLowestTerms(values: readonly Rational[], multiple: bigint): readonly Rational[] {
  if (multiple === 1n) return values;
  if (values.length === 1) {
    const [{ num, den }] = values;
    const divisor = integerGcd(den, integerGcd(num, multiple));
    return [{ num: num / divisor, den: den / divisor }];
  }
  const product = values.reduce((partial, { num }) => (partial * (num % multiple)) % multiple, 1n);
  const shared = integerGcd(multiple, product);
  const size = Math.ceil(values.length / 8);
  const parts = Array.from({ length: Math.ceil(values.length / size) }, (_, part) =>
    values.slice(part * size, (part + 1) * size),
  );
  return parts.flatMap((part) => inLowestTerms(part, shared));
}

export interface FractionsInput {
  /** The first is for the check. */
  readonly images: readonly { readonly prime: number; readonly coefficients: string }[];
  /** The number of terms of each polynomial. */
  readonly lengths: readonly number[];
}

/** For each polynomial its coefficients, as in "1 -2/3 5", or null if more primes are needed. */
export const fractionsTask: Task<FractionsInput, (string | null)[]> = {
  kind: "modular-fractions",
  run({ images, lengths }) {
    const [check, ...others] = images.map(({ prime, coefficients }) => ({
      prime,
      coefficients: unpackWords(coefficients),
    }));
    const finder = new FractionFinder(others, check);
    let end = 0;
    return lengths.map((length) => {
      end += length;
      return (
        finder
          .fractions(end - length, end)
          ?.map(QQ.format)
          .join(" ") ?? null
      );
    });
  },
};
