// Runs a recorded program (engine/algebra/kernel/program.ts) in eight lanes. A placement is an offset into `values`,
// a length, and that many columns.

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

let placements: usize = 0;
let values: usize = 0;
let cells: usize = 0;
let unluckyLanes = 0;
const inverses = memory.data(32, 16);

function placementAt(reference: usize): usize {
  return placements + 4 * load<u32>(reference);
}

function valuesOf(placement: usize): usize {
  return values + load<u32>(placement) * RESIDUES_BYTES;
}

function applyPivot(pivot: usize): void {
  const cell = cells + load<u32>(pivot, 8) * CELL_BYTES;
  const low = negate(cellResidues(cell, 0), 0);
  const high = negate(cellResidues(cell, 1), 1);
  clearCell(cell);
  addLaneRows(cells, pivot + 12, valuesOf(pivot) + RESIDUES_BYTES, load<i32>(pivot, 4) - 1, low, high);
}

function expectZero(column: u32): void {
  const cell = cells + column * CELL_BYTES;
  unluckyLanes |= nonzeroLanes(cellResidues(cell, 0), cellResidues(cell, 1));
  clearCell(cell);
}

function gather(result: usize): void {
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

/** Returns where the next step starts. */
function runStep(step: usize): usize {
  const source = placementAt(step);
  const result = placementAt(step + 4);
  const pivotsEnd = step + 20 + 4 * load<u32>(step, 12);
  const end = pivotsEnd + 4 * load<u32>(step, 16);
  addLaneRows(cells, source + 8, valuesOf(source), load<i32>(source, 4), i32x4.splat(1), i32x4.splat(1));
  for (let pivot = step + 20; pivot < pivotsEnd; pivot += 4) applyPivot(placementAt(pivot));
  for (let column = pivotsEnd; column < end; column += 4) expectZero(load<u32>(column));
  gather(result);
  if (load<i32>(step, 8)) makeMonic(result);
  return end;
}

/** Returns a bit for each lane that lost a leading term or gained a term. `zeroCells` is left as it was. */
export function replay(steps: usize, stepWords: i32, allPlacements: usize, allValues: usize, zeroCells: usize): i32 {
  placements = allPlacements;
  values = allValues;
  cells = zeroCells;
  unluckyLanes = 0;
  for (let step = steps, end = steps + 4 * stepWords; step < end; ) step = runStep(step);
  return unluckyLanes;
}
