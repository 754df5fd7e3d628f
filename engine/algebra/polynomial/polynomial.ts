import { DivisionByZero, type Field } from "../arithmetic/field.ts";
import { repeatedProduct } from "../arithmetic/power.ts";
import type { Rational } from "../arithmetic/rational.ts";
import { divideTerms } from "./division.ts";
import { formatTerms, type Term } from "./format.ts";
import { MonomialTable } from "./monomial-table.ts";
import { multiplyTerms } from "./multiplication.ts";
import {
  addTerms,
  columnMaxima,
  dropZeroTerms,
  normalizeTerms,
  selectColumns,
  selectTerms,
  type TermList,
} from "./term-list.ts";

export type { Term };

const NO_EXPONENTS = new Int32Array(0);
const NONE: readonly never[] = [];

/** The sorted names that occur in any of the polynomials or rational functions. */
export function variablesOf(items: readonly { variables: readonly string[] }[]): string[] {
  const names = new Set<string>();
  for (const { variables } of items) for (const name of variables) names.add(name);
  return [...names].sort();
}

function columnsWhere<Entry>(entries: readonly Entry[], isKept: (entry: Entry) => boolean): number[] {
  const columns: number[] = [];
  for (let column = 0; column < entries.length; column++) if (isKept(entries[column])) columns.push(column);
  return columns;
}

/** An immutable sparse polynomial in named variables, ordered lexicographically by sorted name. */
export class Polynomial<T = Rational> {
  readonly field: Field<T>;
  /** Exactly those that occur, sorted. */
  readonly variables: readonly string[];
  /** The degree in each of `variables`. */
  readonly degrees: readonly number[];
  readonly list: TermList<T>;

  /** The variables must be sorted; those that do not occur are dropped. A caller may know their exact degrees. */
  constructor(
    field: Field<T>,
    variables: readonly string[],
    list: TermList<T>,
    degrees: readonly number[] = columnMaxima(list),
  ) {
    this.field = field;
    if (degrees.includes(0)) {
      const used = columnsWhere(degrees, (degree) => degree > 0);
      this.variables = used.map((column) => variables[column]);
      this.degrees = used.map((column) => degrees[column]);
      this.list = selectColumns(list, used);
    } else {
      this.variables = variables;
      this.degrees = degrees;
      this.list = list;
    }
  }

  static constant<T>(field: Field<T>, value: T): Polynomial<T> {
    const coefficients = field.isZero(value) ? [] : [value];
    return new Polynomial(field, NONE, { width: 0, exponents: NO_EXPONENTS, coefficients }, NONE);
  }

  static zero<T>(field: Field<T>): Polynomial<T> {
    return Polynomial.constant(field, field.zero);
  }

  static one<T>(field: Field<T>): Polynomial<T> {
    return Polynomial.constant(field, field.one);
  }

  static variable<T>(field: Field<T>, name: string, exponent = 1): Polynomial<T> {
    const list = { width: 1, exponents: Int32Array.of(exponent), coefficients: [field.one] };
    return new Polynomial(field, [name], list, [exponent]);
  }

  /** Variables and terms may come in any order and may repeat. */
  static fromTerms<T>(
    field: Field<T>,
    variables: readonly string[],
    terms: readonly { exponents: ArrayLike<number>; coefficient: T }[],
  ): Polynomial<T> {
    const sorted = variablesOf([{ variables }]);
    const width = sorted.length;
    const exponents = new Int32Array(width * terms.length);
    for (let source = 0; source < variables.length; source++) {
      const column = sorted.indexOf(variables[source]);
      for (let i = 0; i < terms.length; i++) {
        exponents[i * width + column] += terms[i].exponents[source];
      }
    }
    const coefficients = terms.map((term) => term.coefficient);
    return new Polynomial(field, sorted, normalizeTerms(field, { width, exponents, coefficients }));
  }

  /** The inverse of `coefficientsIn`. */
  static fromCoefficients<T>(field: Field<T>, name: string, coefficients: readonly Polynomial<T>[]): Polynomial<T> {
    const parts = coefficients.map((c, power) => c.mul(Polynomial.variable(field, name, power)));
    return Polynomial.sum(field, parts);
  }

  /** Adds in a balanced tree, which a running sum of many parts is not. */
  static sum<T>(field: Field<T>, parts: readonly Polynomial<T>[]): Polynomial<T> {
    if (parts.length <= 1) return parts[0] ?? Polynomial.zero(field);
    const half = parts.length >> 1;
    const left = Polynomial.sum(field, parts.slice(0, half));
    return left.add(Polynomial.sum(field, parts.slice(half)));
  }

  get termCount(): number {
    return this.list.coefficients.length;
  }

  get coefficients(): readonly T[] {
    return this.list.coefficients;
  }

  /** Of the lexicographically largest term; for a constant, its value. */
  leadingCoefficient(): T {
    return this.coefficients[0] ?? this.field.zero;
  }

  /** The coefficient of the monomial 1. */
  constantTerm(): T {
    const last = this.termCount - 1;
    const isAbsent = last < 0 || this.list.exponents.subarray(last * this.list.width).some(Boolean);
    return isAbsent ? this.field.zero : this.coefficients[last];
  }

  /** The terms, with one column for each given name. These must include all that occur. */
  listOver(variables: readonly string[]): TermList<T> {
    const own = this.variables;
    if (variables === own || (variables.length === own.length && variables.every((name, j) => name === own[j]))) {
      return this.list;
    }
    const sources = new Array<number>(variables.length).fill(-1);
    for (let source = 0; source < own.length; source++) {
      const column = variables.indexOf(own[source]);
      if (column < 0) throw new RangeError(`the variable ${own[source]} is not listed`);
      sources[column] = source;
    }
    return selectColumns(this.list, sources);
  }

  terms(variables: readonly string[] = this.variables): Term<T>[] {
    const { width, exponents, coefficients } = this.listOver(variables);
    return coefficients.map((coefficient, term) => {
      const row: number[] = [];
      for (let column = 0; column < width; column++) row.push(exponents[term * width + column]);
      return { exponents: row, coefficient };
    });
  }

  isZero(): boolean {
    return this.list.coefficients.length === 0;
  }

  isConstant(): boolean {
    return this.variables.length === 0;
  }

  isOne(): boolean {
    return this.isConstant() && this.field.equals(this.leadingCoefficient(), this.field.one);
  }

  equals(other: Polynomial<T>): boolean {
    return (
      this.termCount === other.termCount &&
      this.variables.length === other.variables.length &&
      this.variables.every((name, column) => name === other.variables[column]) &&
      this.list.exponents.every((exponent, index) => exponent === other.list.exponents[index]) &&
      this.coefficients.every((value, term) => this.field.equals(value, other.coefficients[term]))
    );
  }

  /** -1 for zero. */
  totalDegree(): number {
    const { width, exponents } = this.list;
    let largest = -1;
    for (let term = 0; term < this.termCount; term++) {
      let degree = 0;
      for (let column = 0; column < width; column++) degree += exponents[term * width + column];
      largest = Math.max(largest, degree);
    }
    return largest;
  }

  /** 0 if the variable does not occur, even in the zero polynomial. */
  degreeIn(name: string): number {
    const column = this.variables.indexOf(name);
    return column < 0 ? 0 : this.degrees[column];
  }

  add(other: Polynomial<T>): Polynomial<T> {
    if (this.isZero()) return other;
    if (other.isZero()) return this;
    const { field } = this;
    if (this.isConstant() && other.isConstant()) {
      return Polynomial.constant(field, field.add(this.list.coefficients[0], other.list.coefficients[0]));
    }
    const { names, left, right, degrees } = aligned(this, other, Math.max);
    const sum = addTerms(field, left, right);
    const mayHaveCancelled = sum.coefficients.length < this.termCount + other.termCount;
    return new Polynomial(field, names, sum, mayHaveCancelled ? undefined : degrees);
  }

  sub(other: Polynomial<T>): Polynomial<T> {
    return this.add(other.neg());
  }

  neg(): Polynomial<T> {
    return this.mapCoefficients(this.field, (value) => this.field.neg(value));
  }

  scale(factor: T): Polynomial<T> {
    if (this.field.equals(factor, this.field.one)) return this;
    return this.mapCoefficients(this.field, (value) => this.field.mul(value, factor));
  }

  /** With leading coefficient 1; zero stays zero. */
  monic(): Polynomial<T> {
    return this.isZero() ? this : this.scale(this.field.inv(this.leadingCoefficient()));
  }

  mul(other: Polynomial<T>): Polynomial<T> {
    if (other.isConstant()) return this.scale(other.leadingCoefficient());
    if (this.isConstant()) return other.scale(this.leadingCoefficient());
    const { names, left, right, degrees } = aligned(this, other, plus);
    const product = multiplyTerms(this.field, left, right);
    // A field that is built on an unproved modulus may have zero divisors, so only a monomial is sure to lose no term.
    return new Polynomial(
      this.field,
      names,
      product,
      this.termCount === 1 || other.termCount === 1 ? degrees : undefined,
    );
  }

  pow(exponent: number): Polynomial<T> {
    return repeatedProduct(this, exponent, Polynomial.one(this.field), (a, b) => a.mul(b));
  }

  /** Null if there is a remainder. Throws DivisionByZero. */
  divideExactly(divisor: Polynomial<T>): Polynomial<T> | null {
    if (divisor.isZero()) throw new DivisionByZero();
    if (this.isZero()) return this;
    if (divisor.isConstant()) return this.scale(this.field.inv(divisor.leadingCoefficient()));
    if (divisor.variables.some((name, j) => divisor.degrees[j] > this.degreeIn(name))) return null;
    const quotient = divideTerms(this.field, this.list, divisor.listOver(this.variables));
    return quotient && new Polynomial(this.field, this.variables, quotient);
  }

  /** For a division that is known to be exact. */
  quotient(divisor: Polynomial<T>): Polynomial<T> {
    const quotient = this.divideExactly(divisor);
    if (quotient === null) throw new RangeError("the polynomial division has a remainder");
    return quotient;
  }

  derivative(name: string): Polynomial<T> {
    const { field, list } = this;
    const column = this.variables.indexOf(name);
    if (column < 0) return Polynomial.zero(field);
    const exponents = list.exponents.slice();
    const coefficients = list.coefficients.map((value, term) =>
      field.mul(value, field.fromInteger(exponents[term * list.width + column]--)),
    );
    const terms = dropZeroTerms(field, { width: list.width, exponents, coefficients });
    return new Polynomial(field, this.variables, terms);
  }

  /** Every variable that occurs needs a value. */
  evaluate(values: ReadonlyMap<string, T>): T {
    const missing = this.variables.find((name) => !values.has(name));
    if (missing !== undefined) throw new RangeError(`the variable ${missing} has no value`);
    const { field } = this;
    return this.termValues(values).reduce((sum, value) => field.add(sum, value), field.zero);
  }

  /** Gives values to some of the variables. */
  specialize(values: ReadonlyMap<string, T>): Polynomial<T> {
    const kept = columnsWhere(this.variables, (name) => !values.has(name));
    if (kept.length === this.variables.length) return this;
    const list = selectColumns({ ...this.list, coefficients: this.termValues(values) }, kept);
    const names = kept.map((column) => this.variables[column]);
    return new Polynomial(this.field, names, normalizeTerms(this.field, list));
  }

  /** Each coefficient times its powers of the variables that have values. */
  termValues(values: ReadonlyMap<string, T>): T[] {
    const { field } = this;
    const { width, exponents } = this.list;
    const products = this.coefficients.slice();
    for (let column = 0; column < width; column++) {
      const value = values.get(this.variables[column]);
      if (value === undefined) continue;
      let powers: T[] | undefined;
      for (let term = 0; term < products.length; term++) {
        const exponent = exponents[term * width + column];
        if (exponent === 0) continue;
        let factor: T = value;
        if (exponent > 1) {
          powers ??= [];
          factor = powers[exponent] ??= field.pow(value, exponent);
        }
        products[term] = field.mul(products[term], factor);
      }
    }
    return products;
  }

  /** Replaces all the given variables at once, by Horner's rule. */
  substitute(images: ReadonlyMap<string, Polynomial<T>>): Polynomial<T> {
    const name = this.variables.find((variable) => images.has(variable));
    if (name === undefined) return this;
    const image = images.get(name) as Polynomial<T>;
    return this.coefficientsIn(name).reduceRight(
      (sum, coefficient) => sum.mul(image).add(coefficient.substitute(images)),
      Polynomial.zero(this.field),
    );
  }

  rename(newNames: ReadonlyMap<string, string>): Polynomial<T> {
    const names = this.variables.map((name) => newNames.get(name) ?? name);
    return Polynomial.fromTerms(this.field, names, this.terms());
  }

  /** Entry k is the coefficient of name^k; there are degreeIn(name) + 1 entries. */
  coefficientsIn(name: string): Polynomial<T>[] {
    if (!this.variables.includes(name)) return [this];
    const result = new Array(this.degreeIn(name) + 1).fill(Polynomial.zero(this.field));
    for (const term of this.collect([name])) result[term.exponents[0]] = term.coefficient;
    return result;
  }

  /** As a polynomial in the names: its terms, whose coefficients hold the other variables. */
  collect(names: readonly string[]): Term<Polynomial<T>>[] {
    const sources = names.map((name) => this.variables.indexOf(name));
    const { width, exponents } = selectColumns(this.list, sources);
    const table = new MonomialTable(names.map((name) => this.degreeIn(name)));
    const groups: number[][] = [];
    for (const [term, monomial] of table.enter(exponents, this.termCount).entries()) {
      if (monomial === groups.length) groups.push([term]);
      else groups[monomial].push(term);
    }
    const kept = columnsWhere(this.variables, (name) => !names.includes(name));
    const keptNames = kept.map((column) => this.variables[column]);
    const rest = selectColumns(this.list, kept);
    return groups.map((group) => ({
      exponents: Array.from(exponents.subarray(group[0] * width, (group[0] + 1) * width)),
      coefficient: new Polynomial(this.field, keptNames, selectTerms(rest, group)),
    }));
  }

  mapCoefficients<U>(field: Field<U>, map: (coefficient: T) => U): Polynomial<U> {
    const coefficients = this.list.coefficients.map((value) => map(value));
    return this.withCoefficients(field, coefficients);
  }

  /** The same monomials with new coefficients, in the order of `coefficients`. */
  withCoefficients<U>(field: Field<U>, coefficients: readonly U[]): Polynomial<U> {
    const { width, exponents } = this.list;
    const list = dropZeroTerms(field, { width, exponents, coefficients });
    return new Polynomial(field, this.variables, list, list.exponents === exponents ? this.degrees : undefined);
  }

  toString(): string {
    return formatTerms(this.field, this.variables, this.terms());
  }
}

const plus = (a: number, b: number) => a + b;

/** The terms of both over their sorted variables together, and for each variable its two degrees combined. */
function aligned<T>(a: Polynomial<T>, b: Polynomial<T>, combine: (first: number, second: number) => number) {
  const names: string[] = [];
  const degrees: number[] = [];
  const fromA: number[] = [];
  const fromB: number[] = [];
  const aNames = a.variables;
  const bNames = b.variables;
  for (let i = 0, j = 0; i < aNames.length || j < bNames.length; ) {
    const isInA = j === bNames.length || (i < aNames.length && aNames[i] <= bNames[j]);
    const isInB = !isInA || (j < bNames.length && aNames[i] === bNames[j]);
    names.push(isInA ? aNames[i] : bNames[j]);
    degrees.push(combine(isInA ? a.degrees[i] : 0, isInB ? b.degrees[j] : 0));
    fromA.push(isInA ? i++ : -1);
    fromB.push(isInB ? j++ : -1);
  }
  const hasAll = names.length === aNames.length;
  return {
    names: hasAll ? aNames : names,
    degrees,
    left: hasAll ? a.list : selectColumns(a.list, fromA),
    right: names.length === bNames.length ? b.list : selectColumns(b.list, fromB),
  };
}
