import type { Random } from "../arithmetic/random.ts";
import { QQ, rational } from "../arithmetic/rational.ts";
import { leadingMonomial } from "../groebner/order.ts";
import { dimension } from "../groebner/staircase.ts";
import { factor } from "../polynomial/factor/factor.ts";
import { degreeOfTerm } from "../polynomial/format.ts";
import { Polynomial, variablesOf } from "../polynomial/polynomial.ts";

/** An ideal of Q(h)[variables], where h is every other name in the generators. The first variable is the greatest. */
export interface Ideal {
  readonly variables: readonly string[];
  readonly generators: readonly Polynomial[];
}

/** Past one of these, WorkLimitExceeded is thrown. */
export interface Limits {
  /** Of the kernel, for one modular basis. */
  readonly work: number;
  /** Points for one interpolation. */
  readonly evaluations: number;
  /** Of a coefficient, in the parameters. */
  readonly degree: number;
  /** Of one polynomial or basis. */
  readonly terms: number;
  /** Of one decomposition. */
  readonly branches: number;
}

export interface Search {
  readonly random: Random;
  readonly limits?: Limits | null;
}

export function parametersOfIdeal({ variables, generators }: Ideal): string[] {
  return variablesOf(generators).filter((name) => !variables.includes(name));
}

/** The total degree in these names alone; -1 for zero. */
export function degreeIn(polynomial: Polynomial, names: readonly string[]): number {
  return polynomial.collect(names).reduce((degree, term) => Math.max(degree, degreeOfTerm(term)), -1);
}

/** The distinct irreducible factors over Q(h), by Gauss's lemma. */
export function irreducibleFactors(polynomial: Polynomial, variables: readonly string[]): Polynomial[] {
  if (degreeIn(polynomial, variables) < 1) return [];
  return factor(polynomial).factors.flatMap((found) => (degreeIn(found.factor, variables) > 0 ? found.factor : []));
}

/** Of a Gröbner basis for this order. */
export function leadingMonomials({ variables, generators }: Ideal, blocks?: readonly number[]): number[][] {
  return generators.map((generator) => {
    const terms = generator.collect(variables).map(({ exponents }) => ({ exponents, coefficient: QQ.one }));
    return leadingMonomial(Polynomial.fromTerms(QQ, variables, terms), { variables, blocks });
  });
}

/** From a Gröbner basis in the graded reverse lexicographic order; -1 for the unit ideal. */
export function dimensionOf(basis: Ideal): number {
  return dimension(leadingMonomials(basis), basis.variables.length);
}

export function termCountOf(polynomials: readonly Polynomial[]): number {
  return polynomials.reduce((sum, polynomial) => sum + polynomial.termCount, 0);
}

/** As tasks carry a polynomial: each term is its numerator, its denominator and its exponents. */
export interface PolynomialJson {
  readonly variables: readonly string[];
  readonly terms: readonly (readonly [string, string, readonly number[]])[];
}

export function polynomialToJson(polynomial: Polynomial): PolynomialJson {
  return {
    variables: polynomial.variables,
    terms: polynomial
      .terms()
      .map(({ coefficient, exponents }) => [`${coefficient.num}`, `${coefficient.den}`, exponents]),
  };
}

export function polynomialFromJson({ variables, terms }: PolynomialJson): Polynomial {
  const parsed = terms.map(([num, den, exponents]) => ({ exponents, coefficient: rational(BigInt(num), BigInt(den)) }));
  return Polynomial.fromTerms(QQ, variables, parsed);
}
