import { smallFactors } from "../../../algebra/arithmetic/integer-factors.ts";
import { QQ, rational } from "../../../algebra/arithmetic/rational.ts";
import { factor } from "../../../algebra/polynomial/factor/factor.ts";
import { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { integer } from "../nested.ts";

/** The coefficients a, b, c of a*X^2 + b*Y^2 + c*Z^2 = 0, none of them zero. */
export type Conic = readonly RationalFunction[];

export interface ReducedConic {
  /** Squarefree and pairwise coprime. */
  readonly coefficients: readonly Polynomial[];
  /** The irreducible factors of each coefficient, numbers left out. */
  readonly primes: readonly (readonly Polynomial[])[];
  /** A point of the reduced conic, times these, is a point of the given one. */
  readonly scales: readonly RationalFunction[];
}

export interface Power {
  readonly base: Polynomial;
  readonly exponent: number;
}

/** The function, up to its sign, as a product of powers of irreducible polynomials and integers. */
export function powersOf(f: RationalFunction): Power[] {
  const numbers = (value: bigint, sign: number) =>
    [...smallFactors(value)].map(([base, k]) => ({
      base: Polynomial.constant(QQ, rational(base)),
      exponent: sign * k,
    }));
  return [f.numerator, f.denominator].flatMap((part, index) => {
    const sign = index === 0 ? 1 : -1;
    const { unit, factors } = factor(part);
    const polynomials = factors.map((found) => ({ base: found.factor, exponent: sign * found.multiplicity }));
    return [...polynomials, ...numbers(unit.num, sign), ...numbers(unit.den, -sign)];
  });
}

export function reduceConic(conic: Conic): ReducedConic {
  const table = new Map<string, { base: Polynomial; exponents: number[] }>();
  for (const [index, coefficient] of conic.entries()) {
    for (const { base, exponent } of powersOf(coefficient)) {
      const entry = table.get(`${base}`) ?? { base, exponents: [0, 0, 0] };
      entry.exponents[index] += exponent;
      table.set(`${base}`, entry);
    }
  }
  const signs = conic.map(({ numerator }) => (numerator.leadingCoefficient().num < 0n ? -1 : 1));
  const majority = Math.sign(signs[0] + signs[1] + signs[2]);
  const coefficients = signs.map((sign) => Polynomial.constant(QQ, rational(sign * majority)));
  const primes: Polynomial[][] = [[], [], []];
  const scales = conic.map(() => integer(1));
  for (const { base, exponents } of table.values()) {
    // Multiplying the equation by the base leaves an odd exponent in at most one coefficient.
    const shift = exponents.filter((exponent) => exponent & 1).length >= 2 ? 1 : 0;
    for (const [index, exponent] of exponents.entries()) {
      scales[index] = scales[index].div(RationalFunction.of(base).pow((exponent + shift) >> 1));
      if (((exponent + shift) & 1) === 0) continue;
      coefficients[index] = coefficients[index].mul(base);
      if (!base.isConstant()) primes[index].push(base);
    }
  }
  return { coefficients, primes, scales };
}

/** The squarefree polynomial that differs from the function by a square. */
export function squarefreeKernel(f: RationalFunction): Polynomial {
  const sign = Polynomial.constant(QQ, rational(f.numerator.leadingCoefficient().num < 0n ? -1 : 1));
  return powersOf(f).reduce((kernel, { base, exponent }) => (exponent & 1 ? kernel.mul(base) : kernel), sign);
}

/** The two coordinates other than `index`. */
export function othersThan(index: number): [number, number] {
  return [(index + 1) % 3, (index + 2) % 3];
}
