import type { Field } from "../arithmetic/field.ts";
import type { PrimeField } from "../arithmetic/prime-field.ts";
import { type FlatSupport, type FlatSystem, polynomialCount, startsOf } from "../kernel/system.ts";
import { Polynomial } from "../polynomial/polynomial.ts";
import { normalizeTerms } from "../polynomial/term-list.ts";

/** The terms come in the order of each polynomial's `coefficients`. */
export function flattenSupport<T>(polynomials: readonly Polynomial<T>[], variables: readonly string[]): FlatSupport {
  const variableCount = variables.length;
  const columnOf = new Map(variables.map((name, column) => [name, column]));
  if (columnOf.size < variableCount) throw new RangeError("a variable is listed twice");
  const starts = startsOf(polynomials.map((polynomial) => polynomial.termCount));
  const monomials = new Int32Array(starts[polynomials.length]);
  for (let term = 0; term < monomials.length; term++) monomials[term] = term;
  const exponents = new Int32Array(monomials.length * variableCount);
  let exponentBound = 0;
  for (const [index, { variables: own, degrees, list, termCount }] of polynomials.entries()) {
    for (let source = 0; source < own.length; source++) {
      const column = columnOf.get(own[source]);
      if (column === undefined) throw new RangeError(`the variable ${own[source]} is not listed`);
      exponentBound = Math.max(exponentBound, degrees[source]);
      for (let term = 0; term < termCount; term++) {
        exponents[(starts[index] + term) * variableCount + column] = list.exponents[term * list.width + source];
      }
    }
  }
  return { variableCount, starts, monomials, exponents, exponentBound };
}

export function flatten(polynomials: readonly Polynomial<number>[], variables: readonly string[]): FlatSystem {
  const support = flattenSupport(polynomials, variables);
  const coefficients = new Int32Array(support.monomials.length);
  for (const [index, polynomial] of polynomials.entries())
    coefficients.set(polynomial.coefficients, support.starts[index]);
  return { ...support, coefficients };
}

/** Terms that vanish stay in the support. Throws DivisionByZero if the prime divides a denominator. */
export function flattenModulo(
  polynomials: readonly Polynomial[],
  variables: readonly string[],
  field: PrimeField,
): FlatSystem {
  const values = polynomials.flatMap((polynomial) => polynomial.coefficients);
  return {
    ...flattenSupport(polynomials, variables),
    coefficients: Int32Array.from(values, (value) => field.fromRational(value)),
  };
}

/** Over any field, with one coefficient for each term of the support. */
export function unflatten<T>(
  support: FlatSupport,
  coefficients: ArrayLike<T>,
  field: Field<T>,
  variables: readonly string[],
): Polynomial<T>[] {
  const { variableCount: width, starts, monomials } = support;
  const names = variables.toSorted();
  const sources = names.map((name) => variables.indexOf(name));
  const polynomials: Polynomial<T>[] = [];
  for (let index = 0; index < polynomialCount(support); index++) {
    const exponents = new Int32Array((starts[index + 1] - starts[index]) * width);
    const values: T[] = [];
    for (let term = starts[index], next = 0; term < starts[index + 1]; term++) {
      values.push(coefficients[term]);
      const start = monomials[term] * width;
      for (let column = 0; column < width; column++) exponents[next++] = support.exponents[start + sources[column]];
    }
    polynomials.push(new Polynomial(field, names, normalizeTerms(field, { width, exponents, coefficients: values })));
  }
  return polynomials;
}
