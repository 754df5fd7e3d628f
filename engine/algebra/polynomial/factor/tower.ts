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
  fromCoordinates(coordinates: readonly RationalFunction[]): T;
  embed(value: RationalFunction): T;
  /** Given the image of Q(h) in a prime field. */
  image(prime: Field<number>, evaluate: (value: RationalFunction) => number): TowerImage<T>;
}

/** A tower modulo a prime. It may have zero divisors, but the image of an exact computation rarely meets one. */
export interface TowerImage<T> {
  readonly field: Field<unknown>;
  reduce(value: T): unknown;
  coordinates(value: unknown): number[];
  embed(value: number): unknown;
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
  fromCoordinates: ([value]) => value,
  embed: (value) => value,
  image: (field, reduce) => ({ field, reduce, coordinates: (value: number) => [value], embed: (value) => value }),
};

export function adjoinRoot<T>(base: Tower<T>, irreducible: Univariate<T>, name = `#root${base.height}`): Extension<T> {
  const field = new AlgebraicExtension(base.field, irreducible, name);
  return {
    field,
    factor: (polynomial) => factorOverExtension(polynomial, field, base.factor),
    height: base.height + 1,
    degree: base.degree * field.degree,
    coordinates: (value) => field.coordinates(value).flatMap(base.coordinates),
    fromCoordinates(coordinates) {
      const block = (power: number) => coordinates.slice(power * base.degree, (power + 1) * base.degree);
      return field.reduce(Array.from({ length: field.degree }, (_, power) => base.fromCoordinates(block(power))));
    },
    embed: (value) => field.embed(base.embed(value)),
    image(prime, evaluate) {
      const below = base.image(prime, evaluate);
      const algebra = new AlgebraicExtension(below.field, field.modulus.map(below.reduce));
      return {
        field: algebra,
        reduce: (value) => algebra.reduce(value.map(below.reduce)),
        coordinates: (value: Univariate<unknown>) => algebra.coordinates(value).flatMap(below.coordinates),
        embed: (value) => algebra.embed(below.embed(value)),
      };
    },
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
