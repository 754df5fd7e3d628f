import { QQ } from "../../arithmetic/rational.ts";
import { orderedTerms } from "../../groebner/order.ts";
import { formatRationalFunction, parseRationalFunction, toRationalFunction } from "../../model/rational.ts";
import type { Expression, Model } from "../../model/types.ts";
import { overFractions } from "../../polynomial/factor/fractions.ts";
import { Polynomial } from "../../polynomial/polynomial.ts";
import { fractionField, RationalFunction } from "../../polynomial/rational-function.ts";
import type { Formulas } from "../../result.ts";

export type Functions = ReadonlyMap<string, RationalFunction>;

/** A model with its right sides expanded. */
export interface System {
  readonly rates: Functions;
  readonly outputs: Functions;
  readonly inputs: readonly string[];
}

/** Nobody reads a longer formula, and arranging it for reading takes longer than computing it. */
const MAX_ARRANGED_TERMS = 40;

export const FRACTIONS = fractionField(QQ);

export function expandModel({ states, outputs, inputs }: Model): System {
  const expand = (table: ReadonlyMap<string, Expression>) =>
    new Map([...table].map(([name, expression]) => [name, toRationalFunction(expression)]));
  return { rates: expand(states), outputs: expand(outputs), inputs };
}

export function variable(name: string): RationalFunction {
  return RationalFunction.variable(QQ, name);
}

export function sumOf(parts: readonly RationalFunction[]): RationalFunction {
  return parts.reduce((sum, part) => sum.add(part), FRACTIONS.zero);
}

export function dot(left: readonly RationalFunction[], right: readonly RationalFunction[]): RationalFunction {
  return sumOf(left.map((entry, index) => entry.mul(right[index])));
}

export function mapFunctions(functions: Functions, map: (f: RationalFunction) => RationalFunction): Functions {
  return new Map([...functions].map(([name, f]) => [name, map(f)]));
}

export function formatFunction(f: RationalFunction, order: readonly string[] = []): string {
  return termsOf(f) > MAX_ARRANGED_TERMS ? f.toString() : formatRationalFunction(f, order);
}

/** Expanded in the variables, the leading term first, with each coefficient in one piece. */
export function formatEquation(equation: Polynomial, variables: readonly string[]): string {
  const terms = orderedTerms(overFractions(equation, variables), { variables }).map(({ exponents, coefficient }) => {
    const monomial = Polynomial.fromTerms(QQ, variables, [{ exponents, coefficient: QQ.one }]);
    const factor = coefficient.toString();
    if (monomial.isConstant()) return factor;
    if (termsOf(coefficient) > 1) return `(${factor})*${monomial}`;
    return factor === "1" || factor === "-1" ? `${factor.slice(0, -1)}${monomial}` : `${factor}*${monomial}`;
  });
  return terms.join(" + ").replaceAll(" + -", " - ");
}

export function toFormulas(functions: Functions, order: readonly string[] = []): Formulas {
  return Object.fromEntries([...functions].map(([name, f]) => [name, formatFunction(f, order)]));
}

export function fromFormulas(formulas: Formulas): Functions {
  return new Map(Object.entries(formulas).map(([name, text]) => [name, parseRationalFunction(text)]));
}

export function termsOf(f: RationalFunction): number {
  return f.numerator.termCount + f.denominator.termCount - 1;
}

/** Roughly the number of symbols that it takes to write the function out. */
export function lengthOf(f: RationalFunction): number {
  const terms = [...f.numerator.terms(), ...(f.isPolynomial() ? [] : f.denominator.terms())];
  const letters = terms
    .flatMap((term) => term.exponents)
    .reduce((sum, power) => sum + Math.min(power, 1 + power / 4), 0);
  return terms.length + letters;
}

export function dependsOn(f: { variables: readonly string[] }, names: readonly string[]): boolean {
  return f.variables.some((name) => names.includes(name));
}

export function isPolynomialSystem({ rates, outputs, inputs }: System): boolean {
  const moving = [...rates.keys(), ...inputs];
  return [...rates.values(), ...outputs.values()].every((f) => !dependsOn(f.denominator, moving));
}

/** The time derivative of a function of the states and parameters. */
export function lieDerivative(f: RationalFunction, { rates }: System): RationalFunction {
  return sumOf(f.variables.flatMap((name) => rates.get(name)?.mul(f.derivative(name)) ?? []));
}

/** The coefficients of f as a rational function of the inputs, scaled so that one in the denominator is 1. */
export function splitInputs(f: RationalFunction, inputs: readonly string[]): RationalFunction[] {
  if (!dependsOn(f, inputs)) return [f];
  const [above, below] = [f.numerator, f.denominator].map((part) => part.collect(inputs).map((t) => t.coefficient));
  const [unit, ...others] = below.toSorted((a, b) => a.termCount - b.termCount);
  return [...above, ...others].map((coefficient) => RationalFunction.of(coefficient, unit));
}

export function withoutRepeats<T extends { equals(other: T): boolean }>(items: readonly T[]): T[] {
  return items.filter((item, index) => items.findIndex((other) => other.equals(item)) === index);
}
