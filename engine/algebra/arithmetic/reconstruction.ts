import { absolute, integerGcd, integerSquareRoot } from "./integer.ts";
import { EuclideanPair } from "./lehmer.ts";
import type { PrimeField } from "./prime-field.ts";
import { type Rational, rational } from "./rational.ts";

/** A vector of integers known modulo a growing product of distinct primes. */
export class ChineseRemainders {
  modulus = 1n;
  /** Each in [0, modulus). */
  residues: bigint[] = [];

  add(field: PrimeField, images: ArrayLike<number>): void {
    const inverse = field.inv(field.fromInteger(this.modulus));
    this.residues = Array.from(images, (image, index) => {
      const known = this.residues[index] ?? 0n;
      const step = field.mul(field.sub(image, field.fromInteger(known)), inverse);
      return known + this.modulus * BigInt(step);
    });
    this.modulus *= BigInt(field.prime);
  }

  /** A candidate that the caller must confirm, or null if the modulus is still too small. */
  rationals(): Rational[] | null {
    const bound = integerSquareRoot(this.modulus / 2n);
    const values: Rational[] = [];
    for (const residue of this.residues) {
      const value = reconstructWithin(residue, this.modulus, bound);
      if (value === null) return null;
      values.push(value);
    }
    return values;
  }
}

/** The fraction congruent to the residue with both parts at most sqrt(modulus / 2) (Wang 1981). */
export function reconstructRational(residue: bigint, modulus: bigint): Rational | null {
  const reduced = ((residue % modulus) + modulus) % modulus;
  return reconstructWithin(reduced, modulus, integerSquareRoot(modulus / 2n));
}

function reconstructWithin(residue: bigint, modulus: bigint, bound: bigint): Rational | null {
  const remainders = new EuclideanPair(modulus, residue);
  const cofactors = new EuclideanPair(0n, 1n);
  while (remainders.current > bound) {
    const quotient = remainders.previous / remainders.current;
    remainders.step(quotient);
    cofactors.step(quotient);
  }
  const [remainder, cofactor] = [remainders.current, cofactors.current];
  if (absolute(cofactor) > bound || integerGcd(remainder, cofactor) !== 1n) return null;
  return rational(remainder, cofactor);
}
