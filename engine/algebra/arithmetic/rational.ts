import { DivisionByZero, type Field } from "./field.ts";
import { integerGcd, integerLcm } from "./integer.ts";

/** In lowest terms, with a positive denominator. */
export interface Rational {
  readonly num: bigint;
  readonly den: bigint;
}

export function rational(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  const num = BigInt(numerator);
  const den = BigInt(denominator);
  if (den === 1n) return { num, den };
  if (den === 0n) throw new DivisionByZero();
  const divisor = den < 0n ? -integerGcd(num, den) : integerGcd(num, den);
  return { num: num / divisor, den: den / divisor };
}

export const QQ: Field<Rational> = {
  zero: rational(0),
  one: rational(1),
  characteristic: 0,
  fromInteger: (value) => rational(value),
  add: (a, b) =>
    a.den === b.den ? rational(a.num + b.num, a.den) : rational(a.num * b.den + b.num * a.den, a.den * b.den),
  sub: (a, b) => QQ.add(a, QQ.neg(b)),
  neg: (a) => ({ num: -a.num, den: a.den }),
  mul: (a, b) => rational(a.num * b.num, a.den * b.den),
  div: (a, b) => rational(a.num * b.den, a.den * b.num),
  inv(a) {
    if (a.num === 0n) throw new DivisionByZero();
    return a.num < 0n ? { num: -a.den, den: -a.num } : { num: a.den, den: a.num };
  },
  pow(a, exponent) {
    const base = exponent < 0 ? QQ.inv(a) : a;
    const power = BigInt(Math.abs(exponent));
    return { num: base.num ** power, den: base.den ** power };
  },
  isZero: (a) => a.num === 0n,
  equals: (a, b) => a.num === b.num && a.den === b.den,
  format: (a) => (a.den === 1n ? `${a.num}` : `${a.num}/${a.den}`),
};

export function isRationalField(field: Field<unknown>): boolean {
  return field === QQ;
}

export function compareRationals(a: Rational, b: Rational): number {
  return Math.sign(Number(a.num * b.den - b.num * a.den));
}

/** Writes the values as `content` (positive) times integers without a common factor. */
export function splitContent(values: readonly Rational[]): {
  content: Rational;
  integers: bigint[];
} {
  let den = 1n;
  let num = 0n;
  for (const value of values) {
    if (value.den !== 1n) den = integerLcm(den, value.den);
    if (num !== 1n) num = integerGcd(value.num, num);
  }
  if (num === 0n) num = 1n;
  const integers =
    den === 1n && num === 1n
      ? values.map((value) => value.num)
      : values.map((value) => (value.num / num) * (den / value.den));
  return { content: { num, den }, integers };
}
