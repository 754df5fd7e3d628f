// The matrix of one step of F4. While it is built, a row's terms index `matrixMonomials`; then they are columns.

import { basisMonomials, leadOf } from "./basis";
import { orderColumns, startColumnOrder } from "./column-order";
import { findReducer, indexBasis, startDivisors } from "./divisors";
import { allocate, releaseScratch } from "./heap";
import { List } from "./list";
import { Monomial, monomialBytes } from "./monomial";
import { MonomialTable } from "./monomial-table";
import { recordEndOfMatrix } from "./recorder";
import { Row } from "./row";
import { spend } from "./work";

/** For each column, the monic row that starts there, if any. */
export let pivots = changetype<List<Row | null>>(0);
/** The rows to be reduced. */
export let pending = changetype<List<Row>>(0);

let matrixMonomials = changetype<MonomialTable>(0);
/** The monomial of each column, in descending order. */
let columnMonomials = changetype<List<i32>>(0);
/** From the monomials to the columns, and later from the columns to `basisMonomials`, plus one. */
let renumbering = changetype<List<i32>>(0);
let reducers = changetype<List<Row>>(0);
/** The index of an lcm in the high half, and a polynomial of a pair with that lcm in the low half. */
let halves = changetype<List<u64>>(0);
let multiplier = changetype<Monomial>(0);
let one = changetype<Monomial>(0);

export function startMatrices(): void {
  pivots = List.create<Row | null>();
  pending = List.create<Row>();
  matrixMonomials = MonomialTable.create();
  columnMonomials = List.create<i32>();
  renumbering = List.create<i32>();
  reducers = List.create<Row>();
  halves = List.create<u64>();
  multiplier = Monomial.create();
  one = Monomial.create();
  startDivisors();
  startColumnOrder(matrixMonomials);
}

export function clearMatrix(): void {
  recordEndOfMatrix();
  releaseScratch();
  matrixMonomials.clear();
  pivots.length = pending.length = reducers.length = 0;
}

export function monomialOfColumn(column: i32): Monomial {
  return matrixMonomials.at(columnMonomials.get(column));
}

function multiply(polynomial: Row, factor: Monomial): Row {
  const length = polynomial.length;
  const row = Row.inMatrix(length, polynomial.coefficients, polynomial.origin);
  spend(<i64>length * <i64>(2 + (monomialBytes >> 6)));
  matrixMonomials.insertProducts(factor, basisMonomials.at(0), polynomial.terms, length, row.terms);
  return row;
}

function multipleLeadingAt(polynomial: Row, monomial: i32): Row {
  multiplier.setQuotient(matrixMonomials.at(monomial), leadOf(polynomial));
  return multiply(polynomial, multiplier);
}

/** Its terms may come in any order. */
export function addPending(polynomial: Row): void {
  pending.push(multiply(polynomial, one));
}

/** Of the multiples that lead at one lcm, the shortest is the pivot and the others are pending. */
export function addPairRows(pairs: List<Row>): void {
  halves.length = 0;
  for (let index = 0; index < pairs.length; index += 2) {
    multiplier.setLcm(leadOf(pairs.get(index)), leadOf(pairs.get(index + 1)));
    multiplier.complete();
    const lcm = (<u64>matrixMonomials.insert(multiplier)) << 32;
    halves.push(lcm | changetype<u32>(pairs.get(index)));
    halves.push(lcm | changetype<u32>(pairs.get(index + 1)));
  }
  halves.sort((a: u64, b: u64): bool => {
    if (a >> 32 !== b >> 32) return a < b;
    const first = changetype<Row>(<u32>a);
    const second = changetype<Row>(<u32>b);
    return first.length !== second.length ? first.length < second.length : first.origin < second.origin;
  });
  for (let index = 0; index < halves.length; index++) {
    const half = halves.get(index);
    if (index > 0 && half === halves.get(index - 1)) continue;
    const lcm = <i32>(half >> 32);
    const row = multipleLeadingAt(changetype<Row>(<u32>half), lcm);
    if (lcm === reducers.length) reducers.push(row);
    else pending.push(row);
  }
}

/** Symbolic preprocessing: gives a pivot to every monomial that the basis can reduce. Then orders the columns. */
export function completeMatrix(): void {
  indexBasis();
  // The lcms were the first monomials, and each has its pivot.
  for (let monomial = reducers.length; monomial < matrixMonomials.count; monomial++) {
    const reducer = findReducer(matrixMonomials.at(monomial));
    if (reducer) reducers.push(multipleLeadingAt(reducer, monomial));
  }

  const count = matrixMonomials.count;
  spend(<i64>count * 4 * (32 - clz(count)));
  orderColumns(columnMonomials);
  renumbering.reset(count);
  for (let column = 0; column < count; column++) renumbering.set(columnMonomials.get(column), column);

  pivots.reset(count);
  for (let index = 0; index < reducers.length; index++) {
    const row = reducers.get(index);
    renumber(row);
    pivots.set(row.term(0), row);
  }
  for (let index = 0; index < pending.length; index++) renumber(pending.get(index));
  renumbering.reset(count);
}

function renumber(row: Row): void {
  const columns = renumbering.data;
  for (let term = row.terms, end = term + 4 * row.length; term < end; term += 4) {
    store<i32>(term, load<i32>(columns + 4 * load<i32>(term)));
  }
}

/** A copy that outlives the matrix. */
export function toPolynomial(row: Row): Row {
  const polynomial = Row.lasting(row.length, allocate(4 * row.length), row.origin);
  memory.copy(polynomial.coefficients, row.coefficients, 4 * row.length);
  for (let index = 0; index < row.length; index++) {
    const column = row.term(index);
    if (!renumbering.get(column)) renumbering.set(column, basisMonomials.insert(monomialOfColumn(column)) + 1);
    polynomial.setTerm(index, renumbering.get(column) - 1);
  }
  return polynomial;
}
