// Between expressions and rational functions. The way back decides how every answer looks.
import { QQ, type Rational } from "../algebra/arithmetic/rational.ts";
import { gcd } from "../algebra/polynomial/gcd.ts";
import { Polynomial } from "../algebra/polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../algebra/polynomial/rational-function.ts";
import {
  arrange,
  commonFactor,
  divideMonomials,
  formatExactly,
  type Monomial,
  monomialExpression,
  shortest,
  sumPositiveFirst,
} from "./arrange.ts";
import { divide, evaluate, ONE, product, sum, symbolsOf, ZERO } from "./expression.ts";
import { parseExpression } from "./parse.ts";
import { isAscii } from "./tokens.ts";
import type { Expression } from "./types.ts";

/** Looking for factors takes a gcd for each variable, which a large polynomial is not worth. */
const MAX_FACTORED_TERMS = 80;

/** Expands the roots, sharing the work. They must be rational. Throws DivisionByZero. */
export function toRationalFunctions(roots: readonly Expression[]): RationalFunction[] {
  const variables = symbolsOf(roots).map((name) => [name, RationalFunction.variable(QQ, name)] as const);
  return evaluate(roots, fractionField(QQ), new Map(variables));
}

export function toRationalFunction(expression: Expression): RationalFunction {
  return toRationalFunctions([expression])[0];
}

export function parseRationalFunction(text: string): RationalFunction {
  return toRationalFunction(parseExpression(text));
}

export function fromFormulas(formulas: Readonly<Record<string, string>>): Map<string, RationalFunction> {
  return new Map(Object.entries(formulas).map(([name, text]) => [name, parseRationalFunction(text)]));
}

/** Factors follow `order`. Names that it does not list come first, so it is enough to list the states. */
export function fromRationalFunction(f: RationalFunction, order: readonly string[] = []): Expression {
  if (f.isZero()) return ZERO;
  const variables = inOrder(f.variables, order);
  const whole = quotientExpression(f.numerator, f.denominator, variables);
  if (f.denominator.termCount === 1 || f.numerator.termCount > MAX_FACTORED_TERMS) return whole;
  const fractions = separateFractions(f);
  if (fractions.length === 1) return whole;
  const parts = fractions.map(({ numerator, denominator }) => quotientExpression(numerator, denominator, variables));
  return shortest([whole, sumPositiveFirst(parts)]);
}

/** For a formula that nobody reads: it spares the search for a short form. */
export function expandedExpression({ numerator, denominator, variables }: RationalFunction): Expression {
  const [top, bottom] = [numerator, denominator].map((part) =>
    sum(part.terms(variables).map((term) => monomialExpression(term, variables))),
  );
  return divide(top, bottom);
}

/** Text without decimals. */
export function formatRationalFunction(f: RationalFunction, order: readonly string[] = []): string {
  return formatExactly(fromRationalFunction(f, order));
}

/** Lower case first, since parameters mostly are, and x2 before x10. */
function sortKey(name: string): string {
  const isUpper = isAscii(name) ? /^[A-Z]/.test(name) : /^\p{Lu}/u.test(name);
  return (isUpper ? "1" : "0") + name.replace(/\d+/g, (digits) => digits.padStart(8, "0")) + name;
}

function inOrder(names: readonly string[], order: readonly string[]): string[] {
  return names
    .map((name) => ({ name, place: order.indexOf(name), key: sortKey(name) }))
    .sort((a, b) => a.place - b.place || (a.key < b.key ? -1 : 1))
    .map(({ name }) => name);
}

function monomialsOf(polynomial: Polynomial<Rational>, variables: readonly string[]): Monomial[] {
  const isConstant = ({ exponents }: Monomial) => Number(!exponents.some(Boolean));
  return [...polynomial.terms(variables)].sort((a: Monomial, b: Monomial) => {
    const index = a.exponents.findIndex((exponent, at) => exponent !== b.exponents[at]);
    return isConstant(a) - isConstant(b) || b.exponents[index] - a.exponents[index];
  });
}

function quotientExpression(
  numerator: Polynomial<Rational>,
  denominator: Polynomial<Rational>,
  variables: readonly string[],
): Expression {
  const [tops, bottoms] = [numerator, denominator].map((part) => formsOf(part, variables));
  const quotients = tops.flatMap((top) => bottoms.toReversed().map((bottom) => divide(top, bottom)));
  if (denominator.termCount === 1 && !denominator.isOne()) {
    const [below] = monomialsOf(denominator, variables);
    quotients.unshift(arrange(divideMonomials(monomialsOf(numerator, variables), below), variables));
  }
  return shortest([...new Set(quotients)]);
}

/** Arranged as it stands, and as a monomial times the factors that gcds can find. */
function formsOf(polynomial: Polynomial<Rational>, variables: readonly string[]): Expression[] {
  const primitive = (part: Polynomial<Rational>) => {
    const terms = monomialsOf(part, variables);
    const common = commonFactor(terms);
    return { common: monomialExpression(common, variables), rest: divideMonomials(terms, common) };
  };
  const arranged = arrange(monomialsOf(polynomial, variables), variables);
  if (polynomial.termCount === 1) return [arranged];
  const { common, rest } = primitive(polynomial);
  const factors = splitFactors(Polynomial.fromTerms(QQ, variables, rest)).map(primitive);
  if (common === ONE && factors.length === 1) return [arranged];
  const brackets = factors.map((factor) => arrange(factor.rest, variables));
  return [arranged, product([common, ...factors.map((factor) => factor.common), ...brackets])];
}

/** gcd(p, dp/dx) holds the repeated factors of p and those that are free of x. */
function splitFactors(polynomial: Polynomial<Rational>): Polynomial<Rational>[] {
  if (polynomial.termCount < 3 || polynomial.termCount > MAX_FACTORED_TERMS || polynomial.totalDegree() < 2) {
    return [polynomial];
  }
  for (const name of polynomial.variables) {
    const factor = gcd(polynomial, polynomial.derivative(name));
    if (factor.isConstant()) continue;
    return [factor, polynomial.divideExactly(factor) as Polynomial<Rational>].flatMap(splitFactors);
  }
  return [polynomial];
}

/**
 * Undoes a common denominator, as in `k*y - V*x/(K + x)`: terms that differ in the variables outside the denominator
 * are reduced apart, and gathered again by what is left below the line.
 */
function separateFractions(f: RationalFunction): RationalFunction[] {
  const { variables } = f.numerator;
  const isOutside = variables.map((name) => !f.denominator.variables.includes(name));
  const groups = new Map<string, Monomial[]>();
  for (const term of f.numerator.terms()) {
    const key = term.exponents.filter((_, index) => isOutside[index]).join();
    groups.set(key, [...(groups.get(key) ?? []), term]);
  }
  const byDenominator = new Map<string, RationalFunction>();
  for (const terms of groups.values()) {
    const part = RationalFunction.of(Polynomial.fromTerms(QQ, variables, terms), f.denominator);
    const key = part.denominator.toString();
    byDenominator.set(key, byDenominator.get(key)?.add(part) ?? part);
  }
  return [...byDenominator.values()];
}
