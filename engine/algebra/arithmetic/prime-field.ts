import { DivisionByZero, type Field } from "./field.ts";
import type { Random } from "./random.ts";
import type { Rational } from "./rational.ts";

/** The integers in [0, prime), for a prime below 2^31. */
export class PrimeField implements Field<number> {
  readonly zero = 0;
  readonly one = 1;
  readonly prime: number;
  readonly characteristic: number;
  private readonly reciprocal: number;
  private readonly bigPrime: bigint;

  constructor(prime: number) {
    if (!Number.isInteger(prime) || prime < 2 || prime >= 2 ** 31) {
      throw new RangeError(`the modulus ${prime} is not between 2 and 2^31`);
    }
    this.prime = prime;
    this.characteristic = prime;
    this.reciprocal = 1 / prime;
    this.bigPrime = BigInt(prime);
  }

  fromInteger(value: number | bigint): number {
    const rest = typeof value === "bigint" ? Number(value % this.bigPrime) : value % this.prime;
    return (rest < 0 ? rest + this.prime : rest) | 0;
  }

  /** Throws DivisionByZero if the prime divides the denominator. */
  fromRational(value: Rational): number {
    const numerator = this.fromInteger(value.num);
    return value.den === 1n ? numerator : this.div(numerator, this.fromInteger(value.den));
  }

  /** A uniform element other than zero. */
  random(random: Random): number {
    return (1 + random.below(this.prime - 1)) | 0;
  }

  add(a: number, b: number): number {
    const sum = (a - this.prime + b) | 0;
    return sum + ((sum >> 31) & this.prime);
  }

  sub(a: number, b: number): number {
    const difference = (a - b) | 0;
    return difference + ((difference >> 31) & this.prime);
  }

  neg(a: number): number {
    return a === 0 ? 0 : this.prime - a;
  }

  mul(a: number, b: number): number {
    // The rounded quotient leaves a remainder near [-p/2, p/2], so its low 32 bits determine it.
    const quotient = (a * this.reciprocal * b + 0.5) | 0;
    const rest = (Math.imul(a, b) - Math.imul(quotient, this.prime)) | 0;
    return rest + ((rest >> 31) & this.prime);
  }

  div(a: number, b: number): number {
    return this.mul(a, this.inv(b));
  }

  inv(a: number): number {
    if (a === 0) throw new DivisionByZero();
    let remainder = this.prime | 0;
    let nextRemainder = a | 0;
    let cofactor = 0;
    let nextCofactor = 1;
    while (nextRemainder !== 0) {
      const quotient = (remainder / nextRemainder) | 0;
      const newRemainder = (remainder - Math.imul(quotient, nextRemainder)) | 0;
      const newCofactor = (cofactor - Math.imul(quotient, nextCofactor)) | 0;
      remainder = nextRemainder;
      nextRemainder = newRemainder;
      cofactor = nextCofactor;
      nextCofactor = newCofactor;
    }
    return cofactor < 0 ? cofactor + this.prime : cofactor;
  }

  pow(a: number, exponent: number): number {
    let result = 1;
    let square = exponent < 0 ? this.inv(a) : a;
    for (let rest = Math.abs(exponent); rest > 0; rest = Math.floor(rest / 2)) {
      if (rest & 1) result = this.mul(result, square);
      square = this.mul(square, square);
    }
    return result;
  }

  isZero(a: number): boolean {
    return a === 0;
  }

  equals(a: number, b: number): boolean {
    return a === b;
  }

  format(a: number): string {
    return `${a}`;
  }
}

/** Dividing by these is much cheaper than one power. The bases of the test must be among them. */
export const SMALL_PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

/** Miller-Rabin; the bases 2, 7 and 61 decide every number below 2^32 (Jaeschke 1993). */
export function isPrime(candidate: number): boolean {
  if (candidate < 2) return false;
  for (const small of SMALL_PRIMES) {
    if (candidate % small === 0) return candidate === small;
  }
  const residues = new PrimeField(candidate);
  let oddPart = candidate - 1;
  while (oddPart % 2 === 0) oddPart /= 2;
  return [2, 7, 61].every((base) => {
    let power = residues.pow(base % candidate, oddPart);
    if (power === 1) return true;
    for (let exponent = oddPart; exponent < candidate - 1; exponent *= 2) {
      if (power === candidate - 1) return true;
      power = residues.mul(power, power);
    }
    return false;
  });
}

/** A field whose prime lies between 2^30 and 2^31. */
export function randomPrimeField(random: Random): PrimeField {
  for (;;) {
    const candidate = (2 ** 30 + random.below(2 ** 30)) | 1;
    if (isPrime(candidate)) return new PrimeField(candidate);
  }
}

const largestFields: PrimeField[] = [];

/** The fields of the primes below 2^31, largest first, for results that are checked exactly. */
export function largePrimeField(index: number): PrimeField {
  while (largestFields.length <= index) {
    let candidate = (largestFields.at(-1)?.prime ?? 2 ** 31) - 1;
    while (!isPrime(candidate)) candidate--;
    largestFields.push(new PrimeField(candidate));
  }
  return largestFields[index];
}
