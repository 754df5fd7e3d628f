import { QQ } from "../../arithmetic/rational.ts";
import { normalize } from "../normalize.ts";
import { Polynomial } from "../polynomial.ts";
import { fractionField, overCommonDenominator, RationalFunction } from "../rational-function.ts";
import { factor } from "./factor.ts";
import { completeFactorization, type Factorization } from "./factorization.ts";

/** The polynomial over Q(h) as a quotient over Q, in its variables and the h. */
export function flattenPolynomial(polynomial: Polynomial<RationalFunction>): RationalFunction {
  const { numerators, denominator } = overCommonDenominator(QQ, polynomial.coefficients);
  const parts = polynomial
    .terms()
    .map(({ exponents }, term) =>
      numerators[term].mul(Polynomial.fromTerms(QQ, polynomial.variables, [{ exponents, coefficient: QQ.one }])),
    );
  return RationalFunction.ofCoprime(Polynomial.sum(QQ, parts), denominator);
}

/** A multiple of the polynomial over Q(h) as a polynomial over Q, in its variables and the h. */
export function clearDenominators(polynomial: Polynomial<RationalFunction>): Polynomial {
  return flattenPolynomial(polynomial).numerator;
}

/** The same polynomial in the given variables, with all the others moved into its coefficients. */
export function overFractions(polynomial: Polynomial, variables: readonly string[]): Polynomial<RationalFunction> {
  const terms = polynomial.collect(variables).map(({ exponents, coefficient }) => ({
    exponents,
    coefficient: RationalFunction.of(coefficient),
  }));
  return Polynomial.fromTerms(fractionField(QQ), variables, terms);
}

/** The irreducible factors over Q(h), by Gauss's lemma. No variable may also occur in a coefficient. */
export function factorOverFractions(polynomial: Polynomial<RationalFunction>): Factorization<RationalFunction> {
  const factors = factor(clearDenominators(polynomial)).factors.map((found) => ({
    factor: normalize(overFractions(found.factor, polynomial.variables)),
    multiplicity: found.multiplicity,
  }));
  return completeFactorization(
    polynomial,
    factors.filter((found) => !found.factor.isConstant()),
  );
}
