// Reduces a batch of eight dense rows by the pivots of the matrix. WebAssembly has no gather, so the rows are
// interleaved: a column is one cache line, and a pivot is applied to all of them at once.

import { allocateScratch } from "./heap";
import {
  addRow,
  CELL_BYTES,
  cellResidues,
  clearCell,
  invert,
  isCellEmpty,
  LANES,
  lanePrime,
  multiplyAdd,
  negate,
  nonzeroLanes,
  RESIDUES_BYTES,
} from "./lanes";
import { List } from "./list";
import { pivots } from "./matrix";
import { fillWithResidues } from "./random";
import { isRecording, recordBatch, recordLatePivot, recordPivot, recordVisit } from "./recorder";
import { Row } from "./row";
import { spend } from "./work";

/** A column, and its residue in each lane. */
export const PACKED_COLUMN_WORDS = 1 + LANES;

/** All zero between batches. */
let cells = changetype<List<v128>>(0);
let firstColumn = 0;
// What the pivots leave of the batch: columns, and eight residues for each.
let restColumns = changetype<List<i32>>(0);
let restValues = changetype<List<v128>>(0);
let nextOrigin = 0;
const factors = memory.data(32, 16);

export function startReducer(inputCount: i32): void {
  cells = List.create<v128>();
  restColumns = List.create<i32>();
  restValues = List.create<v128>();
  nextOrigin = inputCount;
}

export function startBatch(): void {
  if (cells.length < 4 * pivots.length) cells.reset(4 * <u64>pivots.length);
  firstColumn = pivots.length;
  if (isRecording) recordBatch(pivots.length);
}

/** Puts a row, from one of its terms on, into a lane. */
export function loadLane(lane: i32, row: Row, firstTerm: i32): void {
  // With the prime added, the recorder sees a term whose coefficient is zero.
  const prime = lanePrime(0);
  const sums = cells.data + 8 * lane;
  let first = firstColumn;
  for (let index = firstTerm; index < row.length; index++) {
    const column = row.term(index);
    const sum = sums + column * CELL_BYTES;
    store<u64>(sum, load<u64>(sum) + <u64>(row.coefficient(index) + prime));
    first = min(first, column);
  }
  firstColumn = first;
  spend(row.length);
}

/** Adds a different random multiple of a row to each lane. */
export function mixIntoLanes(row: Row): void {
  fillWithResidues(factors, LANES, lanePrime(0));
  addRow(cells.data, row.terms, row.coefficients, row.length, v128.load(factors), v128.load(factors, 16));
  // A generator's terms come in any order.
  let first = firstColumn;
  for (let index = 0; index < row.length; index++) first = min(first, row.term(index));
  firstColumn = first;
  spend(row.length + LANES);
}

export function reduceBatch(): void {
  const start = cells.data;
  const columnCount = pivots.length;
  let steps = <i64>(columnCount - firstColumn);
  restColumns.length = restValues.length = 0;
  for (let column = firstColumn; column < columnCount; column++) {
    const cell = start + column * CELL_BYTES;
    if (isCellEmpty(cell)) continue;
    if (isRecording) recordVisit(start, column);
    const low = cellResidues(cell, 0);
    const high = cellResidues(cell, 1);
    clearCell(cell);
    if (!v128.any_true(v128.or(low, high))) continue;
    const pivot = pivots.get(column);
    if (pivot) {
      addRow(start, pivot.terms + 4, pivot.coefficients + 4, pivot.length - 1, negate(low, 0), negate(high, 1));
      if (isRecording) recordPivot(pivot, nonzeroLanes(low, high));
      steps += pivot.length + 4;
    } else {
      restColumns.push(column);
      restValues.push(low);
      restValues.push(high);
    }
  }
  spend(steps);
}

/** Appends what the pivots have left of the batch. */
export function packRest(words: List<i32>): void {
  words.reserve(words.length + PACKED_COLUMN_WORDS * <u64>restColumns.length);
  for (let index = 0; index < restColumns.length; index++) {
    words.push(restColumns.get(index));
    const values = words.data + 4 * words.length;
    v128.store(values, restValues.get(2 * index));
    v128.store(values, restValues.get(2 * index + 1), 16);
    words.length += LANES;
  }
}

/** Goes on with a batch that was packed from word `first` on. Only the pivots that are new to it count as work. */
export function reducePacked(words: List<i32>, first: i32): void {
  startBatch();
  if (first < words.length) firstColumn = words.get(first);
  for (let index = first; index < words.length; index += PACKED_COLUMN_WORDS) {
    const cell = cells.data + words.get(index) * CELL_BYTES;
    for (let lane = 0; lane < LANES; lane++) store<u64>(cell + 8 * lane, words.get(index + 1 + lane));
  }
  spend(firstColumn - pivots.length);
  reduceBatch();
}

/** What is left in a lane, after `headroom` terms for the caller to fill. */
export function extractLane(lane: i32, headroom: i32): Row {
  const values = restValues.data + 4 * lane;
  const count = restColumns.length;
  let length = headroom;
  for (let index = 0; index < count; index++) length += i32(load<u32>(values + index * RESIDUES_BYTES) !== 0);
  const row = Row.inMatrix(length, allocateScratch(4 * length), nextOrigin++);
  for (let index = 0, term = headroom; term < length; index++) {
    const value = load<u32>(values + index * RESIDUES_BYTES);
    if (!value) continue;
    row.setTerm(term, restColumns.get(index));
    row.setCoefficient(term++, value);
  }
  spend(count);
  return row;
}

export function makeMonic(row: Row): void {
  const inverse = i32x4.splat(invert(row.coefficient(0), lanePrime(0)));
  // Scratch memory is padded to whole vectors.
  for (let values = row.coefficients, end = values + 4 * row.length; values < end; values += 16) {
    v128.store(values, multiplyAdd(v128.load(values), inverse, i32x4.splat(0), 0));
  }
  spend(row.length + 50);
}

/** Reduces the later lanes by the monic row that was extracted from this one. */
export function reduceLaterLanes(lane: i32, pivot: Row): void {
  let index = 0;
  while (restColumns.get(index) !== pivot.term(0)) index++;
  memory.copy(factors, restValues.data + index * RESIDUES_BYTES, RESIDUES_BYTES);
  for (let done = 0; done <= lane; done++) store<u32>(factors + 4 * done, 0);
  const low = negate(v128.load(factors), 0);
  const high = negate(v128.load(factors, 16), 1);
  const lanes = nonzeroLanes(low, high);
  if (!lanes) return;
  if (isRecording) recordLatePivot(pivot, lanes);
  for (let term = 0; term < pivot.length; term++) {
    while (restColumns.get(index) !== pivot.term(term)) index++;
    const values = restValues.data + index * RESIDUES_BYTES;
    const coefficient = i32x4.splat(pivot.coefficient(term));
    v128.store(values, multiplyAdd(low, coefficient, v128.load(values), 0));
    v128.store(values, multiplyAdd(high, coefficient, v128.load(values, 16), 1), 16);
  }
  spend(4 * pivot.length);
}
