// Between functions over Q in all their names, and functions in a few variables over the field of the other names.
import { absolute } from "../../algebra/arithmetic/integer.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { flattenPolynomial, overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Univariate } from "../../algebra/polynomial/univariate.ts";
import { functionsOf, type RationalModel } from "../../model/rational-model.ts";

export type Nested = RationalFunction<RationalFunction>;

export function nest(f: RationalFunction, variables: readonly string[]): Nested {
  return RationalFunction.ofCoprime(overFractions(f.numerator, variables), overFractions(f.denominator, variables));
}

/** Maps each coefficient to a function over Q, and multiplies out. */
export function flatten<T>(f: RationalFunction<T>, map: (coefficient: T) => RationalFunction): RationalFunction {
  const part = (polynomial: Polynomial<T>) => flattenPolynomial(polynomial.mapCoefficients(fractionField(QQ), map));
  return part(f.numerator).div(part(f.denominator));
}

export function univariateIn(polynomial: Polynomial, name: string): Univariate<RationalFunction> {
  return polynomial.isZero() ? [] : polynomial.coefficientsIn(name).map((c) => RationalFunction.of(c));
}

export function integer(value: number | bigint): RationalFunction {
  return fractionField(QQ).fromInteger(value);
}

/** About the length of the expanded text, in which a denominator of one term is spread over the numerator. */
export function sizeOf({ numerator, denominator, variables }: RationalFunction): number {
  const [above, below] = [numerator.terms(variables), denominator.terms(variables)];
  const spread = above.map((term) => ({
    ...term,
    exponents: term.exponents.map((exponent, k) => Math.abs(exponent - below[0].exponents[k])),
  }));
  const terms = below.length === 1 ? spread : [...above, ...below];
  return terms.reduce((size, { exponents, coefficient: { num, den } }) => {
    const digits = `${absolute(num) * den}`;
    const number = digits === "1" ? 0 : digits.length + Math.log(Number(digits.slice(0, 2))) / 8;
    const powers = exponents.reduce((sum, exponent) => sum + (exponent === 0 ? 0 : 1.8 + exponent / 5), 0);
    return size + 3 + number + powers + (num < 0n ? 0.05 : 0);
  }, 0);
}

export function lengthOf(model: RationalModel): number {
  return functionsOf(model).reduce((length, f) => length + sizeOf(f), 0);
}

export function smallest<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}
