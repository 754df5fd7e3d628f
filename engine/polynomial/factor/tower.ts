import type { Field } from "../../arithmetic/field.ts";
import { QQ } from "../../arithmetic/rational.ts";
import { AlgebraicExtension } from "../algebraic-extension.ts";
import { fractionField, type RationalFunction } from "../rational-function.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";
import { factorOverExtension } from "./extension.ts";
import type { Factorizer } from "./factorization.ts";
import { factorOverFractions } from "./fractions.ts";

/** A tower of finite extensions over Q(h), in which polynomials can be factored. */
export interface Tower<T> {
  readonly field: Field<T>;
  readonly factor: Factorizer<T>;
  readonly height: number;
  /** Over Q(h). */
  readonly degree: number;
  /** In a basis over Q(h) that starts with 1. */
  coordinates(value: T): RationalFunction[];
  embed(value: RationalFunction): T;
}

export interface Extension<T> extends Tower<Univariate<T>> {
  readonly field: AlgebraicExtension<T>;
}

export const RATIONAL_FUNCTIONS: Tower<RationalFunction> = {
  field: fractionField(QQ),
  factor: factorOverFractions,
  height: 0,
  degree: 1,
  coordinates: (value) => [value],
  embed: (value) => value,
};

export function adjoinRoot<T>(base: Tower<T>, irreducible: Univariate<T>, name = `#root${base.height}`): Extension<T> {
  const field = new AlgebraicExtension(base.field, irreducible, name);
  return {
    field,
    factor: (polynomial) => factorOverExtension(polynomial, field, base.factor),
    height: base.height + 1,
    degree: base.degree * field.degree,
    coordinates: (value) => field.coordinates(value).flatMap(base.coordinates),
    embed: (value) => field.embed(base.embed(value)),
  };
}

/** Monic, lowest degree first. */
export function univariateFactors<T>(
  tower: Tower<T>,
  polynomial: Univariate<T>,
): { factor: Univariate<T>; multiplicity: number }[] {
  const ring = new UnivariateRing(tower.field);
  if (polynomial.length <= 1) return [];
  if (polynomial.length === 2) return [{ factor: ring.monic(polynomial), multiplicity: 1 }];
  const { factors } = tower.factor(ring.toPolynomial(polynomial, "#unknown"));
  return factors.map(({ factor, multiplicity }) => ({ factor: ring.monic(ring.fromPolynomial(factor)), multiplicity }));
}

/** Null if the value is not a square. */
export function squareRoot<T>(tower: Tower<T>, value: T): T | null {
  const { field } = tower;
  const [{ factor }] = univariateFactors(tower, [field.neg(value), field.zero, field.one]);
  return factor.length === 2 ? factor[0] : null;
}
