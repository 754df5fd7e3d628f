// Conjugate double points, modulo a prime: in exact arithmetic their coordinates swell far beyond the answer's size.
import { DivisionByZero } from "../../../algebra/arithmetic/field.ts";
import { type PrimeField, randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import { Random } from "../../../algebra/arithmetic/random.ts";
import { AlgebraicExtension } from "../../../algebra/polynomial/algebraic-extension.ts";
import { randomPoint, reduceModulo } from "../../../algebra/polynomial/modular.ts";
import { type Polynomial, variablesOf } from "../../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { A, B } from "./germ.ts";

/** The values of rational functions modulo one prime, each reduced only once. Throws DivisionByZero at a pole. */
export function evaluator(field: PrimeField): (f: RationalFunction, point: ReadonlyMap<string, number>) => number {
  const images = new Map<RationalFunction, Polynomial<number>[]>();
  return (f, point) => {
    const parts = images.get(f) ?? [f.numerator, f.denominator].map((part) => reduceModulo(part, field));
    images.set(f, parts);
    return field.div(parts[0].evaluate(point), parts[1].evaluate(point));
  };
}

/** Whether, at a random point and prime, the curve has exactly one singular point above each root. */
export function looksLikeNodes(curve: Polynomial<RationalFunction>, abscissas: Univariate<RationalFunction>): boolean {
  const random = new Random(1);
  const field = randomPrimeField(random);
  const point = randomPoint(field, variablesOf([...curve.coefficients, ...abscissas]), random);
  const evaluate = evaluator(field);
  const value = (f: RationalFunction) => evaluate(f, point);
  try {
    return nodeConditions(curve.mapCoefficients(field, value), abscissas.map(value), []) !== null;
  } catch (error) {
    if (error instanceof DivisionByZero) return false;
    throw error;
  }
}

/** Rows that make a combination of the monomials vanish at the singular points above the roots, if there is one each. */
export function nodeConditions(
  curve: Polynomial<number>,
  abscissas: Univariate<number>,
  monomials: readonly (readonly number[])[],
): number[][] | null {
  const algebra = new AlgebraicExtension(curve.field, abscissas, A);
  const ring = new UnivariateRing(algebra);
  const common = [curve.derivative(B), curve.derivative(A), curve]
    .map((polynomial) => ring.fromPolynomial(algebra.absorbGenerator(polynomial)))
    .reduce((a, b) => ring.gcd(a, b));
  if (common.length !== 2) return null;
  const values = monomials.map(([i, j]) =>
    algebra.mul(algebra.pow(algebra.generator, i), algebra.pow(algebra.neg(common[0]), j)),
  );
  return Array.from({ length: algebra.degree }, (_, row) => values.map((value) => value[row] ?? 0));
}
