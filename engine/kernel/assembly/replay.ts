// Runs a recorded program (engine/kernel/program.ts) in eight lanes. A placement is an offset into `values`,
// a length, and that many columns.
//
// With eight lanes the pivots outgrow the caches, and reading them costs more than the arithmetic. So a group of steps,
// each with its own cells, crosses the columns together, and all but one of them find a pivot already fetched.

import { acquireBlock, blockSize } from "./heap";
import {
  addLaneRows,
  CELL_BYTES,
  cellResidues,
  clearCell,
  invert,
  LANES,
  lanePrime,
  multiplyAdd,
  negate,
  nonzeroLanes,
  RESIDUES_BYTES,
} from "./lanes";

/** More steps gain nothing: their cells then crowd out the pivots. */
const GROUP = 4;
/** Columns that one step crosses before the next has its turn. */
const WINDOW: u32 = 16;

let placements: usize = 0;
let values: usize = 0;
let allCells: usize = 0;
let rowBytes: usize = 0;
let unluckyLanes = 0;
const inverses = memory.data(32, 16);

// The current group: its steps, the next pivot of each, and the offset below which values were known before it.
const members = memory.data(4 * GROUP);
const cursors = memory.data(4 * GROUP);
let memberCount = 0;
let knownValues: u32 = 0;

function placementAt(reference: usize): usize {
  return placements + 4 * load<u32>(reference);
}

function valuesOf(placement: usize): usize {
  return values + load<u32>(placement) * RESIDUES_BYTES;
}

function isKnown(placement: usize): bool {
  return load<u32>(placement) < knownValues;
}

function memberAt(index: i32): usize {
  return load<u32>(members + 4 * index);
}

function pivotsEnd(step: usize): usize {
  return step + 20 + 4 * load<u32>(step, 12);
}

function stepEnd(step: usize): usize {
  return pivotsEnd(step) + 4 * load<u32>(step, 16);
}

function applyPivot(cells: usize, pivot: usize): void {
  const cell = cells + load<u32>(pivot, 8) * CELL_BYTES;
  const low = negate(cellResidues(cell, 0), 0);
  const high = negate(cellResidues(cell, 1), 1);
  clearCell(cell);
  addLaneRows(cells, pivot + 12, valuesOf(pivot) + RESIDUES_BYTES, load<i32>(pivot, 4) - 1, low, high);
}

function expectZero(cells: usize, column: u32): void {
  const cell = cells + column * CELL_BYTES;
  unluckyLanes |= nonzeroLanes(cellResidues(cell, 0), cellResidues(cell, 1));
  clearCell(cell);
}

function gather(cells: usize, result: usize): void {
  let target = valuesOf(result);
  for (let column = result + 8, end = column + 4 * load<u32>(result, 4); column < end; column += 4) {
    const cell = cells + load<u32>(column) * CELL_BYTES;
    v128.store(target, cellResidues(cell, 0));
    v128.store(target, cellResidues(cell, 1), 16);
    clearCell(cell);
    target += RESIDUES_BYTES;
  }
}

function makeMonic(result: usize): void {
  const start = valuesOf(result);
  unluckyLanes |= nonzeroLanes(v128.load(start), v128.load(start, 16)) ^ 0xff;
  for (let lane = 0; lane < LANES; lane++) {
    store<u32>(inverses + 4 * lane, invert(load<u32>(start + 4 * lane), lanePrime(lane)));
  }
  const zero = i32x4.splat(0);
  for (let term = start, end = start + load<u32>(result, 4) * RESIDUES_BYTES; term < end; term += RESIDUES_BYTES) {
    v128.store(term, multiplyAdd(v128.load(term), v128.load(inverses), zero, 0));
    v128.store(term, multiplyAdd(v128.load(term, 16), v128.load(inverses, 16), zero, 1), 16);
  }
}

function isResultOfGroup(placement: usize): bool {
  for (let index = 0; index < memberCount; index++) if (placementAt(memberAt(index) + 4) === placement) return true;
  return false;
}

/**
 * A member's result, in the matrix that gave it, has no term in the column of an older pivot. So it may be applied
 * after all of those. Its multiples in a later matrix may not.
 */
function canJoin(step: usize): bool {
  if (!isKnown(placementAt(step))) return false;
  for (let next = step + 20, end = pivotsEnd(step); next < end; next += 4) {
    const pivot = placementAt(next);
    if (!isKnown(pivot) && !isResultOfGroup(pivot)) return false;
  }
  return true;
}

/** Loads the sources of the steps that can run together, and returns where the next group starts. */
function startGroup(step: usize, end: usize): usize {
  knownValues = load<u32>(placementAt(step + 4));
  memberCount = 0;
  do {
    const source = placementAt(step);
    const one = i32x4.splat(1);
    addLaneRows(allCells + memberCount * rowBytes, source + 8, valuesOf(source), load<i32>(source, 4), one, one);
    store<u32>(members + 4 * memberCount, step);
    store<u32>(cursors + 4 * memberCount++, step + 20);
    step = stepEnd(step);
  } while (step < end && memberCount < GROUP && canJoin(step));
  return step;
}

/** Applies a member's known pivots before this column, and returns the column of its next one. */
function advance(index: i32, limit: u32): u32 {
  const end = pivotsEnd(memberAt(index));
  let next: usize = load<u32>(cursors + 4 * index);
  for (; next < end; next += 4) {
    const pivot = placementAt(next);
    if (!isKnown(pivot)) continue;
    if (load<u32>(pivot, 8) >= limit) break;
    applyPivot(allCells + index * rowBytes, pivot);
  }
  store<u32>(cursors + 4 * index, next);
  return next < end ? load<u32>(placementAt(next), 8) : u32.MAX_VALUE;
}

function applyKnownPivots(): void {
  for (let column: u32 = 0; column !== u32.MAX_VALUE; ) {
    const limit = column + WINDOW;
    column = u32.MAX_VALUE;
    for (let index = 0; index < memberCount; index++) column = min(column, advance(index, limit));
  }
}

function finishStep(cells: usize, step: usize): void {
  const result = placementAt(step + 4);
  const vanishing = pivotsEnd(step);
  for (let next = step + 20; next < vanishing; next += 4) {
    if (!isKnown(placementAt(next))) applyPivot(cells, placementAt(next));
  }
  for (let column = vanishing, end = stepEnd(step); column < end; column += 4) expectZero(cells, load<u32>(column));
  gather(cells, result);
  if (load<i32>(step, 8)) makeMonic(result);
}

export function prepareReplay(columnCount: i32): void {
  const bytes = <u64>columnCount * CELL_BYTES * GROUP;
  allCells = acquireBlock(blockSize(bytes));
  memory.fill(allCells, 0, <usize>bytes);
  rowBytes = columnCount * CELL_BYTES;
}

/** Returns a bit for each lane that lost a leading term or gained a term. The cells are left zero. */
export function replay(steps: usize, stepWords: i32, allPlacements: usize, allValues: usize): i32 {
  placements = allPlacements;
  values = allValues;
  unluckyLanes = 0;
  for (let step = steps, end = steps + 4 * stepWords; step < end; ) {
    step = startGroup(step, end);
    applyKnownPivots();
    for (let index = 0; index < memberCount; index++) finishStep(allCells + index * rowBytes, memberAt(index));
  }
  return unluckyLanes;
}
