import type { Field } from "../arithmetic/field.ts";
import { isRationalField, QQ, type Rational, rational, splitContent } from "../arithmetic/rational.ts";
import { MonomialTable } from "./monomial-table.ts";
import { fieldRows, integerRows, type RowArithmetic } from "./multiplication.ts";
import { columnMaxima, shiftTerms, type TermList } from "./term-list.ts";

/** A binary heap of a table's monomials, largest first. */
class MonomialHeap {
  private readonly items: number[];
  private readonly table: MonomialTable;

  /** The table's monomials so far must be in decreasing order. */
  constructor(table: MonomialTable) {
    this.table = table;
    this.items = Array.from({ length: table.size }, (_, monomial) => monomial);
  }

  push(monomial: number): void {
    const { items, table } = this;
    let place = items.length;
    items.push(monomial);
    while (place > 0 && table.compare(items[(place - 1) >> 1], monomial) < 0) {
      items[place] = items[(place - 1) >> 1];
      place = (place - 1) >> 1;
    }
    items[place] = monomial;
  }

  pop(): number | undefined {
    const { items, table } = this;
    const largest = items[0];
    const moved = items.pop();
    if (moved === undefined || items.length === 0) return moved;
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && table.compare(items[child + 1], items[child]) > 0) child++;
      if (table.compare(items[child], moved) < 0) break;
      items[place] = items[child];
      place = child;
    }
    items[place] = moved;
    return largest;
  }
}

/** Long division. The divisor's tail comes negated, so that every step is an addition. */
function longDivision<T>(
  arithmetic: RowArithmetic<T>,
  dividend: TermList<T>,
  negatedDivisor: TermList<T>,
  divideByLeading: (value: T) => T | null,
): TermList<T> | null {
  const { width } = dividend;
  const degrees = columnMaxima(dividend);
  const quotientDegrees = columnMaxima(negatedDivisor).map((degree, j) => degrees[j] - degree);
  if (quotientDegrees.some((degree) => degree < 0)) return null;
  const table = new MonomialTable(degrees);
  const sums = [...dividend.coefficients];
  table.enter(dividend.exponents, sums.length);
  const pending = new MonomialHeap(table);
  const tail = negatedDivisor.coefficients.slice(1);
  const packedTail = table.pack(negatedDivisor.exponents.subarray(width), tail.length);
  const slots = new Int32Array(tail.length);
  const exponents: number[] = [];
  const coefficients: T[] = [];
  for (let leading = pending.pop(); leading !== undefined; leading = pending.pop()) {
    if (arithmetic.isZero(sums[leading])) continue;
    const monomial = table.unpack([leading]);
    for (let column = 0; column < width; column++) {
      monomial[column] -= negatedDivisor.exponents[column];
      if (monomial[column] < 0 || monomial[column] > quotientDegrees[column]) return null;
      exponents.push(monomial[column]);
    }
    const coefficient = divideByLeading(sums[leading]);
    if (coefficient === null) return null;
    coefficients.push(coefficient);
    const packed = table.pack(monomial, 1);
    for (let j = 0; j < slots.length; j++) slots[j] = table.product(packed, 0, packedTail, j);
    while (sums.length < table.size) pending.push(sums.push(arithmetic.zero) - 1);
    arithmetic.addRow(sums, slots, coefficient, tail);
  }
  return { width, exponents: Int32Array.from(exponents), coefficients };
}

/** By Gauss's lemma the quotient of primitive polynomials has integer coefficients. */
function divideRationals(a: TermList<Rational>, b: TermList<Rational>): TermList<Rational> | null {
  const dividend = splitContent(a.coefficients);
  const divisor = splitContent(b.coefficients);
  const leading = divisor.integers[0];
  const quotient = longDivision(
    integerRows,
    { ...a, coefficients: dividend.integers },
    { ...b, coefficients: divisor.integers.map((value) => -value) },
    (value) => (value % leading === 0n ? value / leading : null),
  );
  if (quotient === null) return null;
  const { num, den } = QQ.div(dividend.content, divisor.content);
  return { ...quotient, coefficients: quotient.coefficients.map((c) => rational(c * num, den)) };
}

/** The exact quotient of two nonzero lists, or null. */
export function divideTerms<T>(field: Field<T>, a: TermList<T>, b: TermList<T>): TermList<T> | null {
  const inverse = field.inv(b.coefficients[0]);
  const divideByLeading = (value: T) => field.mul(value, inverse);
  if (b.coefficients.length === 1) {
    const shifted = shiftTerms(
      a,
      b.exponents.map((exponent) => -exponent),
    );
    if (shifted.exponents.some((exponent) => exponent < 0)) return null;
    return { ...shifted, coefficients: a.coefficients.map(divideByLeading) };
  }
  const aLast = a.exponents.subarray(a.exponents.length - a.width);
  const bLast = b.exponents.subarray(b.exponents.length - b.width);
  if (bLast.some((exponent, column) => exponent > aLast[column])) return null;
  if (isRationalField(field)) {
    return divideRationals(a as TermList<Rational>, b as TermList<Rational>) as TermList<T> | null;
  }
  const negated = { ...b, coefficients: b.coefficients.map((value) => field.neg(value)) };
  return longDivision(fieldRows(field), a, negated, divideByLeading);
}
