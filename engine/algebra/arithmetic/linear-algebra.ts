import type { Field } from "./field.ts";

export type Matrix<T> = readonly (readonly T[])[];

export interface EchelonForm<T> {
  /** The nonzero rows of the reduced row echelon form. */
  rows: T[][];
  /** The column of each row's leading 1, increasing. */
  pivots: number[];
}

function eliminate<T>(field: Field<T>, matrix: Matrix<T>, clearAbove: boolean) {
  const rows = matrix.map((row) => [...row]);
  const width = rows[0]?.length ?? 0;
  const pivots: number[] = [];
  const scalings: T[] = [];
  for (let column = 0; column < width && pivots.length < rows.length; column++) {
    const top = pivots.length;
    const found = rows.findIndex((row, index) => index >= top && !field.isZero(row[column]));
    if (found < 0) continue;
    const pivotRow = rows[found];
    [rows[found], rows[top]] = [rows[top], pivotRow];
    scalings.push(found === top ? pivotRow[column] : field.neg(pivotRow[column]));
    const inverse = field.inv(pivotRow[column]);
    const support: number[] = [];
    for (let j = column; j < width; j++) {
      if (field.isZero(pivotRow[j])) continue;
      pivotRow[j] = field.mul(pivotRow[j], inverse);
      support.push(j);
    }
    for (const row of rows.slice(clearAbove ? 0 : top + 1)) {
      const factor = row[column];
      if (row === pivotRow || field.isZero(factor)) continue;
      for (const j of support) row[j] = field.sub(row[j], field.mul(factor, pivotRow[j]));
    }
    pivots.push(column);
  }
  return { rows: rows.slice(0, pivots.length), pivots, scalings };
}

export function rowReduce<T>(field: Field<T>, matrix: Matrix<T>): EchelonForm<T> {
  const { rows, pivots } = eliminate(field, matrix, true);
  return { rows, pivots };
}

export function rank<T>(field: Field<T>, matrix: Matrix<T>): number {
  return eliminate(field, matrix, false).pivots.length;
}

export function determinant<T>(field: Field<T>, matrix: Matrix<T>): T {
  const { scalings } = eliminate(field, matrix, false);
  if (scalings.length < matrix.length) return field.zero;
  return scalings.reduce((product, value) => field.mul(product, value), field.one);
}

/** A basis of the x with matrix * x = 0. Give the width if the matrix may have no rows. */
export function nullSpace<T>(field: Field<T>, matrix: Matrix<T>, width = matrix[0]?.length ?? 0): T[][] {
  return nullSpaceOfEchelonForm(field, rowReduce(field, matrix), width);
}

/** One vector for each column without a pivot, with a 1 there and 0 in the other such columns. */
export function nullSpaceOfEchelonForm<T>(field: Field<T>, { rows, pivots }: EchelonForm<T>, width: number): T[][] {
  const bound = new Set(pivots);
  const basis: T[][] = [];
  for (let column = 0; column < width; column++) {
    if (bound.has(column)) continue;
    const vector = new Array<T>(width).fill(field.zero);
    vector[column] = field.one;
    for (const [index, pivot] of pivots.entries()) vector[pivot] = field.neg(rows[index][column]);
    basis.push(vector);
  }
  return basis;
}

/** A solution of matrix * x = rightSide with its free unknowns zero, or null if there is none. */
export function solve<T>(field: Field<T>, matrix: Matrix<T>, rightSide: readonly T[]): T[] | null {
  const width = matrix[0]?.length ?? 0;
  const augmented = matrix.map((row, index) => [...row, rightSide[index]]);
  const { rows, pivots } = rowReduce(field, augmented);
  if (pivots.at(-1) === width) return null;
  const solution = new Array<T>(width).fill(field.zero);
  for (const [index, pivot] of pivots.entries()) solution[pivot] = rows[index][width];
  return solution;
}
