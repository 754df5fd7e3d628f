// What the host calls: `begin`, `reserve` for each array that it hands over, `loadSystem`, and then one computation.
// Results are lists, which it reads from memory.

import { basisMonomials, startBasis } from "./basis";
import { startEchelon } from "./echelon";
import { buildDivisionMatrix, reducedBasis, remainders } from "./f4";
import { allocate, resetHeap } from "./heap";
import { LANES, setLanePrime } from "./lanes";
import { List } from "./list";
import { monomialOfColumn, pending, pivots, startMatrices } from "./matrix";
import { defineMonomials, Monomial } from "./monomial";
import { seekRandom } from "./random";
import { endSection, isRecording, recordValues, startRecorder } from "./recorder";
import { startReducer } from "./reducer";
import { Row } from "./row";
import { startScreen } from "./screen";
import { resetSeries } from "./series";
import { allowWork } from "./work";

export { sweepAdjoints } from "./adjoints";
export { setLanePrime } from "./lanes";
export { firstValueOf, hasRecording, recordedColumnCount, recordedValueCount, recordedWork } from "./recorder";
export { replay } from "./replay";

let variableCount = 0;
let homogeneous: bool = false;
let inputs = changetype<List<Row>>(0);
let results = changetype<List<Row>>(0);

export function begin(byteLimit: f64, maxWork: f64, inTeam: bool): void {
  resetHeap(byteLimit);
  allowWork(maxWork);
  seekRandom(0);
  resetSeries(inTeam);
}

/** Aligned to a cache line. */
export function reserve(bytes: f64): usize {
  return (allocate(<u64>bytes + 48) + 48) & ~63;
}

/** To homogenize, the order has one variable more than the systems and the results. */
export function defineRing(
  prime: u32,
  variables: i32,
  blocks: i32,
  order: usize,
  wide: bool,
  homogenize: bool,
  record: bool,
  mayGiveUp: bool,
): void {
  for (let lane = 0; lane < LANES; lane++) setLanePrime(lane, prime);
  variableCount = variables;
  homogeneous = homogenize;
  defineMonomials(variables + i32(homogenize), blocks, order, wide);
  startBasis();
  startMatrices();
  startRecorder(record, mayGiveUp);
  inputs = List.create<Row>();
}

function internExponents(exponents: usize, monomial: Monomial): i32 {
  for (let variable = 0; variable < variableCount; variable++) {
    monomial.setCheckedExponent(variable, load<i32>(exponents + 4 * variable));
  }
  monomial.complete();
  return basisMonomials.insert(monomial);
}

/** Appends to the inputs. The arrays are those of a FlatSystem (engine/algebra/kernel/system.ts). */
export function loadSystem(
  count: i32,
  starts: usize,
  monomials: usize,
  coefficients: usize,
  monomialCount: i32,
  exponents: usize,
): void {
  const scratch = Monomial.create();
  const interned = allocate(4 * <u64>monomialCount);
  for (let index = 0; index < monomialCount; index++) {
    store<i32>(interned + 4 * index, internExponents(exponents + 4 * index * variableCount, scratch));
  }
  for (let index = 0; index < count; index++) {
    const start = load<i32>(starts + 4 * index);
    const polynomial = Row.lasting(load<i32>(starts + 4 * index, 4) - start, coefficients + 4 * start, inputs.length);
    for (let term = 0; term < polynomial.length; term++) {
      polynomial.setTerm(term, load<i32>(interned + 4 * load<i32>(monomials + 4 * (start + term))));
    }
    inputs.push(polynomial);
    if (isRecording) recordValues(polynomial);
  }
  startReducer(inputs.length);
  startScreen();
  startEchelon();
}

export function computeBasis(): void {
  results = reducedBasis(inputs, homogeneous);
  endSection();
}

export function computeRemainders(basisSize: i32): void {
  results = remainders(inputs, basisSize);
}

/** The results are the pending rows, and then the pivots from left to right. */
export function planDivision(basisSize: i32): void {
  buildDivisionMatrix(inputs, basisSize);
  results = pending;
  for (let column = 0; column < pivots.length; column++) {
    const pivot = pivots.get(column);
    if (pivot) results.push(pivot);
  }
}

export function columnCount(): i32 {
  return pivots.length;
}

/** Rows: their terms are columns. */
export function resultRows(): List<Row> {
  return results;
}

/** Numbers the columns that the results use from left to right, rewrites their terms, and lists the exponents. */
export function resultExponents(): List<i32> {
  const numbers = List.create<i32>();
  const exponents = List.create<i32>();
  numbers.reset(pivots.length);
  for (let index = 0; index < results.length; index++) {
    const row = results.get(index);
    for (let term = 0; term < row.length; term++) numbers.set(row.term(term), 1);
  }
  for (let column = 0, used = 0; column < numbers.length; column++) {
    if (!numbers.get(column)) continue;
    numbers.set(column, used++);
    const monomial = monomialOfColumn(column);
    for (let variable = 0; variable < variableCount; variable++) exponents.push(monomial.exponent(variable));
  }
  for (let index = 0; index < results.length; index++) {
    const row = results.get(index);
    for (let term = 0; term < row.length; term++) row.setTerm(term, numbers.get(row.term(term)));
  }
  return exponents;
}
