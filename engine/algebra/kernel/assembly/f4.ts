// Faugère's F4 (1999), and division by a basis.

import { appendToBasis, basis, findDivisor, leadMasks, leadOf } from "./basis";
import { findNewPivots, reducePending, reduceTails } from "./echelon";
import { dehomogenize, homogenize, saturate, startHomogenization } from "./homogenization";
import { List } from "./list";
import {
  addPairRows,
  addPending,
  clearMatrix,
  completeMatrix,
  monomialOfColumn,
  pending,
  toPolynomial,
} from "./matrix";
import { admit, hasPairs, selectPairs, startPairs } from "./pairs";
import { Row } from "./row";

/**
 * A polynomial whose degree has fallen makes many waiting pairs needless or cheap, so while that goes on, few pairs
 * are taken at once: this saves up to six sevenths of the work on the jets of ODE models. Otherwise the quota grows.
 */
const LEAST_QUOTA = 128;

function buildMatrixOf(polynomials: List<Row>, first: i32): void {
  clearMatrix();
  for (let index = first; index < polynomials.length; index++) addPending(polynomials.get(index));
  completeMatrix();
}

function extendBasis(rows: List<Row>, mayCombine: bool, homogeneous: bool): void {
  findNewPivots(rows, mayCombine);
  reduceTails(rows);
  for (let index = 0; index < rows.length; index++) {
    const polynomial = toPolynomial(rows.get(index));
    if (homogeneous) saturate(polynomial);
    admit(polynomial);
  }
}

function dehomogenizeBasis(): void {
  const elements = List.create<Row>();
  for (let index = 0; index < basis.length; index++) {
    dehomogenize(basis.get(index));
    elements.push(basis.get(index));
  }
  elements.sort((a: Row, b: Row): bool => leadOf(b).isGreaterThan(leadOf(a)));
  basis.length = leadMasks.length = 0;
  for (let index = 0; index < elements.length; index++) {
    if (!findDivisor(leadOf(elements.get(index)))) appendToBasis(elements.get(index));
  }
}

/** The reduced basis, as rows of the last matrix, by ascending leading monomial. */
export function reducedBasis(generators: List<Row>, homogeneous: bool): List<Row> {
  const rows = List.create<Row>();
  const pairs = List.create<Row>();
  startPairs();
  if (homogeneous) {
    startHomogenization();
    for (let index = 0; index < generators.length; index++) homogenize(generators.get(index));
  }
  buildMatrixOf(generators, 0);
  extendBasis(rows, false, homogeneous);

  let quota = LEAST_QUOTA;
  while (hasPairs()) {
    const degree = selectPairs(pairs, quota);
    clearMatrix();
    addPairRows(pairs);
    completeMatrix();
    pending.sort((a: Row, b: Row): bool => (a.term(0) !== b.term(0) ? a.term(0) > b.term(0) : a.length < b.length));
    extendBasis(rows, true, homogeneous);
    const hasFallen = rows.length > 0 && monomialOfColumn(rows.get(0).term(0)).degree < degree;
    if (hasFallen) quota = max(LEAST_QUOTA, quota / 2);
    else if (pairs.length >= 2 * quota) quota *= 2;
  }

  if (homogeneous) dehomogenizeBasis();
  buildMatrixOf(basis, 0);
  rows.length = 0;
  for (let index = 0; index < pending.length; index++) rows.push(pending.get(index));
  reduceTails(rows);
  return rows;
}

/** The first polynomials are a basis, monic and with their leading terms first. The others become pending rows. */
export function buildDivisionMatrix(polynomials: List<Row>, basisSize: i32): void {
  for (let index = 0; index < basisSize; index++) appendToBasis(polynomials.get(index));
  buildMatrixOf(polynomials, basisSize);
}

export function remainders(polynomials: List<Row>, basisSize: i32): List<Row> {
  const rows = List.create<Row>();
  buildDivisionMatrix(polynomials, basisSize);
  reducePending(rows);
  return rows;
}
