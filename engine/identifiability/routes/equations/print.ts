import { joinTerms, type Term } from "../../../algebra/polynomial/format.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { displayName, orderOf, signalOf } from "./system.ts";

/** The left side of `... = 0`, gathered by the signals' monomials, with the leader and high derivatives first. */
export function formatEquation(equation: Polynomial, signals: ReadonlySet<string>, leader?: string): string {
  const variables = equation.variables
    .filter((name) => signals.has(signalOf(name)))
    .sort((a, b) => Number(b === leader) - Number(a === leader) || isInput(a) - isInput(b) || orderOf(b) - orderOf(a));
  const terms = equation.collect(variables).sort(byDecreasingMonomial);
  const isFlipped = isMostlyNegative(terms[0].coefficient);
  const written = terms.map(({ exponents, coefficient: unsigned }) => {
    const coefficient = isFlipped ? unsigned.neg() : unsigned;
    const isNegative = isMostlyNegative(coefficient);
    const size = isNegative ? coefficient.neg() : coefficient;
    return { exponents, coefficient: { isNegative, magnitude: size.termCount > 1 ? `(${size})` : `${size}` } };
  });
  return joinTerms(variables.map(displayName), written);
}

function isInput(variable: string): number {
  return Number(displayName(variable) === variable);
}

function byDecreasingMonomial(a: Term<unknown>, b: Term<unknown>): number {
  const column = a.exponents.findIndex((exponent, index) => exponent !== b.exponents[index]);
  return column < 0 ? 0 : b.exponents[column] - a.exponents[column];
}

function isMostlyNegative({ coefficients }: Polynomial): boolean {
  const excess = coefficients.reduce((sum, { num }) => sum + (num < 0n ? 1 : -1), 0);
  return excess > 0 || (excess === 0 && coefficients[0].num < 0n);
}
