import type { Field } from "../arithmetic/field.ts";

/**
 * Terms with nonzero coefficients in decreasing lexicographic order.
 * Term i has the exponents at [i * width, (i + 1) * width).
 */
export interface TermList<T> {
  readonly width: number;
  readonly exponents: Int32Array;
  readonly coefficients: readonly T[];
}

export function columnMaxima({ width, exponents }: TermList<unknown>): number[] {
  const maxima = new Array<number>(width).fill(0);
  for (let start = 0; start < exponents.length; start += width) {
    for (let column = 0; column < width; column++) {
      if (exponents[start + column] > maxima[column]) maxima[column] = exponents[start + column];
    }
  }
  return maxima;
}

/** Column j of the result is column sources[j] of the list, or zero where that is -1. */
export function selectColumns<T>(list: TermList<T>, sources: readonly number[]): TermList<T> {
  const { coefficients, exponents: from, width: step } = list;
  const width = sources.length;
  const size = width * coefficients.length;
  const exponents = new Int32Array(size);
  for (let column = 0; column < width; column++) {
    const source = sources[column];
    if (source < 0) continue;
    for (let write = column, read = source; write < size; write += width, read += step) exponents[write] = from[read];
  }
  return { width, exponents, coefficients };
}

export function selectTerms<T>(list: TermList<T>, terms: readonly number[]): TermList<T> {
  const { width } = list;
  const exponents = new Int32Array(width * terms.length);
  for (let index = 0; index < terms.length; index++) {
    copyRow(list.exponents, terms[index], exponents, index, width);
  }
  return { width, exponents, coefficients: terms.map((term) => list.coefficients[term]) };
}

function copyRow(from: Int32Array, i: number, to: Int32Array, j: number, width: number): void {
  for (let read = i * width, write = j * width, end = read + width; read < end; ) to[write++] = from[read++];
}

function compareRows(a: Int32Array, i: number, b: Int32Array, j: number, width: number): number {
  for (let column = 0; column < width; column++) {
    const difference = a[i * width + column] - b[j * width + column];
    if (difference !== 0) return difference;
  }
  return 0;
}

export function dropZeroTerms<T>(field: Field<T>, list: TermList<T>): TermList<T> {
  const { coefficients } = list;
  let first = 0;
  while (first < coefficients.length && !field.isZero(coefficients[first])) first++;
  if (first === coefficients.length) return list;
  const kept: number[] = [];
  for (let term = 0; term < coefficients.length; term++) {
    if (term < first || !field.isZero(coefficients[term])) kept.push(term);
  }
  return selectTerms(list, kept);
}

/** Puts terms given in any order, with repeats and zeros, into the form of a TermList. */
export function normalizeTerms<T>(field: Field<T>, list: TermList<T>): TermList<T> {
  const { width, exponents } = list;
  const order = list.coefficients.map((_, term) => term);
  order.sort((i, j) => compareRows(exponents, j, exponents, i, width));
  const distinct: number[] = [];
  const sums: T[] = [];
  for (const term of order) {
    const last = distinct.length - 1;
    if (last >= 0 && compareRows(exponents, term, exponents, distinct[last], width) === 0) {
      sums[last] = field.add(sums[last], list.coefficients[term]);
    } else {
      distinct.push(term);
      sums.push(list.coefficients[term]);
    }
  }
  return dropZeroTerms(field, { width, exponents: selectTerms(list, distinct).exponents, coefficients: sums });
}

export function addTerms<T>(field: Field<T>, a: TermList<T>, b: TermList<T>): TermList<T> {
  const { width } = a;
  const aCount = a.coefficients.length;
  const bCount = b.coefficients.length;
  const exponents = new Int32Array(width * (aCount + bCount));
  const coefficients: T[] = [];
  let i = 0;
  let j = 0;
  while (i < aCount || j < bCount) {
    let order = i === aCount ? -1 : 1;
    if (i < aCount && j < bCount) order = compareRows(a.exponents, i, b.exponents, j, width);
    if (order < 0) copyRow(b.exponents, j, exponents, coefficients.length, width);
    else copyRow(a.exponents, i, exponents, coefficients.length, width);
    if (order > 0) coefficients.push(a.coefficients[i++]);
    else if (order < 0) coefficients.push(b.coefficients[j++]);
    else {
      const sum = field.add(a.coefficients[i++], b.coefficients[j++]);
      if (!field.isZero(sum)) coefficients.push(sum);
    }
  }
  const isFull = coefficients.length === aCount + bCount;
  return { width, exponents: isFull ? exponents : exponents.slice(0, width * coefficients.length), coefficients };
}

/** Multiplies by a monomial, whose exponents may be negative. */
export function shiftTerms<T>(list: TermList<T>, shift: ArrayLike<number>): TermList<T> {
  const { width, coefficients } = list;
  const exponents = list.exponents.slice();
  for (let column = 0; column < width; column++) {
    const step = shift[column];
    if (step === 0) continue;
    for (let index = column; index < exponents.length; index += width) exponents[index] += step;
  }
  return { width, exponents, coefficients };
}
