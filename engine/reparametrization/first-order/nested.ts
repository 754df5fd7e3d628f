// Between functions over Q in all their names, and functions in a few variables over the field of the other names.

import { QQ } from "../../algebra/arithmetic/rational.ts";
import { flattenPolynomial, overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import type { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { Univariate } from "../../algebra/polynomial/univariate.ts";
import { functionsOf, type RationalModel } from "../../model/rational-model.ts";
import { totalSize } from "../../model/size.ts";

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

export function lengthOf(model: RationalModel): number {
  return totalSize(functionsOf(model));
}

export function smallest<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}
