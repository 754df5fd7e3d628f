// Sums and text of the rational functions that the witness method handles.

import { QQ } from "../../algebra/arithmetic/rational.ts";
import { orderedTerms } from "../../algebra/groebner/order.ts";
import { overFractions } from "../../algebra/polynomial/factor/fractions.ts";
import { Polynomial } from "../../algebra/polynomial/polynomial.ts";
import { fractionField, type RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { formatRationalFunction } from "../../model/rational.ts";
import type { Functions } from "../../model/rational-model.ts";
import { termCount } from "../../model/size.ts";
import type { Formulas } from "../../result.ts";

/** Nobody reads a longer formula, and arranging it for reading takes longer than computing it. */
const MAX_ARRANGED_TERMS = 40;

export const FRACTIONS = fractionField(QQ);

export function sumOf(parts: readonly RationalFunction[]): RationalFunction {
  return parts.reduce((sum, part) => sum.add(part), FRACTIONS.zero);
}

export function dot(left: readonly RationalFunction[], right: readonly RationalFunction[]): RationalFunction {
  return sumOf(left.map((entry, index) => entry.mul(right[index])));
}

export function formatFunction(f: RationalFunction, order: readonly string[] = []): string {
  return termCount(f) > MAX_ARRANGED_TERMS ? f.toString() : formatRationalFunction(f, order);
}

/** Expanded in the variables, the leading term first, with each coefficient in one piece. */
export function formatEquation(equation: Polynomial, variables: readonly string[]): string {
  const terms = orderedTerms(overFractions(equation, variables), { variables }).map(({ exponents, coefficient }) => {
    const monomial = Polynomial.fromTerms(QQ, variables, [{ exponents, coefficient: QQ.one }]);
    const factor = coefficient.toString();
    if (monomial.isConstant()) return factor;
    if (termCount(coefficient) > 1) return `(${factor})*${monomial}`;
    return factor === "1" || factor === "-1" ? `${factor.slice(0, -1)}${monomial}` : `${factor}*${monomial}`;
  });
  return terms.join(" + ").replaceAll(" + -", " - ");
}

export function toFormulas(functions: Functions, order: readonly string[] = []): Formulas {
  return Object.fromEntries([...functions].map(([name, f]) => [name, formatFunction(f, order)]));
}

export function withoutRepeats<T extends { equals(other: T): boolean }>(items: readonly T[]): T[] {
  return items.filter((item, index) => items.findIndex((other) => other.equals(item)) === index);
}
