import type { Field } from "../arithmetic/field.ts";
import { PrimeField } from "../arithmetic/prime-field.ts";
import { isRationalField, QQ, type Rational, rational, splitContent } from "../arithmetic/rational.ts";
import { MonomialTable } from "./monomial-table.ts";
import { columnMaxima, shiftTerms, type TermList } from "./term-list.ts";

/** Coefficient arithmetic a row at a time, so that each kind has an inner loop of its own. */
export interface RowArithmetic<T> {
  readonly zero: T;
  isZero(value: T): boolean;
  /** sums[slots[j]] += factor * row[j] for every j. */
  addRow(sums: T[], slots: Int32Array, factor: T, row: readonly T[]): void;
}

const doubleRows: RowArithmetic<number> = {
  zero: 0,
  isZero: (value) => value === 0,
  addRow(sums, slots, factor, row) {
    for (let j = 0; j < row.length; j++) sums[slots[j]] += factor * row[j];
  },
};

export const integerRows: RowArithmetic<bigint> = {
  zero: 0n,
  isZero: (value) => value === 0n,
  addRow(sums, slots, factor, row) {
    for (let j = 0; j < row.length; j++) sums[slots[j]] += factor * row[j];
  },
};

function residueRows(field: PrimeField): RowArithmetic<number> {
  return {
    ...doubleRows,
    addRow(sums, slots, factor, row) {
      for (let j = 0; j < row.length; j++) {
        sums[slots[j]] = field.add(sums[slots[j]], field.mul(factor, row[j]));
      }
    },
  };
}

export function fieldRows<T>(field: Field<T>): RowArithmetic<T> {
  if (field instanceof PrimeField) return residueRows(field) as RowArithmetic<unknown> as never;
  return {
    zero: field.zero,
    isZero: (value) => field.isZero(value),
    addRow(sums, slots, factor, row) {
      for (let j = 0; j < row.length; j++) {
        sums[slots[j]] = field.add(sums[slots[j]], field.mul(factor, row[j]));
      }
    },
  };
}

function convolve<T>(arithmetic: RowArithmetic<T>, a: TermList<T>, b: TermList<T>): TermList<T> {
  const bDegrees = columnMaxima(b);
  const table = new MonomialTable(columnMaxima(a).map((degree, j) => degree + bDegrees[j]));
  const aPacked = table.pack(a.exponents, a.coefficients.length);
  const bPacked = table.pack(b.exponents, b.coefficients.length);
  const slots = new Int32Array(b.coefficients.length);
  const sums: T[] = [];
  for (let i = 0; i < a.coefficients.length; i++) {
    for (let j = 0; j < slots.length; j++) slots[j] = table.product(aPacked, i, bPacked, j);
    while (sums.length < table.size) sums.push(arithmetic.zero);
    arithmetic.addRow(sums, slots, a.coefficients[i], b.coefficients);
  }
  return table.toTermList(sums, arithmetic.isZero);
}

function multiplyIntegers(a: TermList<bigint>, b: TermList<bigint>): TermList<bigint | number> {
  const aDoubles = a.coefficients.map(Number);
  const bDoubles = b.coefficients.map(Number);
  const bound =
    aDoubles.reduce((sum, value) => sum + Math.abs(value), 0) *
    bDoubles.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return bound < 2 ** 52
    ? convolve(doubleRows, { ...a, coefficients: aDoubles }, { ...b, coefficients: bDoubles })
    : convolve(integerRows, a, b);
}

function multiplyRationals(a: TermList<Rational>, b: TermList<Rational>): TermList<Rational> {
  const left = splitContent(a.coefficients);
  const right = splitContent(b.coefficients);
  const { num, den } = QQ.mul(left.content, right.content);
  const product = multiplyIntegers({ ...a, coefficients: left.integers }, { ...b, coefficients: right.integers });
  const coefficients = product.coefficients.map((value) => rational(BigInt(value) * num, den));
  return { ...product, coefficients };
}

export function multiplyTerms<T>(field: Field<T>, a: TermList<T>, b: TermList<T>): TermList<T> {
  if (a.coefficients.length > b.coefficients.length) return multiplyTerms(field, b, a);
  if (a.coefficients.length === 1) {
    const coefficients = b.coefficients.map((value) => field.mul(value, a.coefficients[0]));
    return shiftTerms({ ...b, coefficients }, a.exponents);
  }
  if (!isRationalField(field)) return convolve(fieldRows(field), a, b);
  return multiplyRationals(a as TermList<Rational>, b as TermList<Rational>) as TermList<T>;
}
