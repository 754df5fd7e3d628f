// Runs a recorded program (engine/algebra/kernel/program.ts) in eight lanes, or in the first two. A placement is an
// offset into `values`, a length, and that many columns.

import {
  addLaneRows,
  addTwoLaneRows,
  CELL_BYTES,
  invert,
  LANES,
  lanePrime,
  multiplyAdd,
  negate,
  nonzeroLanes,
  RESIDUES_BYTES,
  takeResidues,
  takeTwoResidues,
} from "./lanes";

let placements: usize = 0;
let values: usize = 0;
let cells: usize = 0;
let isWide: bool = true;
let cellBytes: usize = 0;
let termBytes: usize = 0;
let unluckyLanes = 0;
const inverses = memory.data(32, 16);

function placementAt(reference: usize): usize {
  return placements + 4 * load<u32>(reference);
}

function valuesOf(placement: usize): usize {
  return values + load<u32>(placement) * termBytes;
}

function cellOf(reference: usize): usize {
  return cells + load<u32>(reference) * cellBytes;
}

function addSource(source: usize): void {
  const one = i32x4.splat(1);
  if (isWide) addLaneRows(cells, source + 8, valuesOf(source), load<i32>(source, 4), one, one);
  else addTwoLaneRows(cells, source + 8, valuesOf(source), load<i32>(source, 4), one);
}

function applyPivot(pivot: usize): void {
  const cell = cellOf(pivot + 8);
  const tail = valuesOf(pivot) + termBytes;
  const count = load<i32>(pivot, 4) - 1;
  if (isWide) {
    const low = negate(takeResidues(cell, 0), 0);
    addLaneRows(cells, pivot + 12, tail, count, low, negate(takeResidues(cell, 1), 1));
  } else addTwoLaneRows(cells, pivot + 12, tail, count, negate(takeTwoResidues(cell), 0));
}

function expectZero(cell: usize): void {
  if (isWide) unluckyLanes |= nonzeroLanes(takeResidues(cell, 0), takeResidues(cell, 1));
  else unluckyLanes |= nonzeroLanes(takeTwoResidues(cell), i32x4.splat(0));
}

function gather(result: usize): void {
  let target = valuesOf(result);
  for (let column = result + 8, end = column + 4 * load<u32>(result, 4); column < end; column += 4) {
    const cell = cellOf(column);
    if (isWide) {
      v128.store(target, takeResidues(cell, 0));
      v128.store(target, takeResidues(cell, 1), 16);
    } else v128.store64_lane(target, takeTwoResidues(cell), 0);
    target += termBytes;
  }
}

function makeMonic(result: usize): void {
  const start = valuesOf(result);
  for (let lane = 0; 4 * lane < <i32>termBytes; lane++) {
    const lead = load<u32>(start + 4 * lane);
    unluckyLanes |= i32(lead === 0) << lane;
    store<u32>(inverses + 4 * lane, invert(lead, lanePrime(lane)));
  }
  const zero = i32x4.splat(0);
  for (let term = start, end = start + load<u32>(result, 4) * termBytes; term < end; term += termBytes) {
    if (isWide) {
      v128.store(term, multiplyAdd(v128.load(term), v128.load(inverses), zero, 0));
      v128.store(term, multiplyAdd(v128.load(term, 16), v128.load(inverses, 16), zero, 1), 16);
    } else v128.store64_lane(term, multiplyAdd(v128.load64_zero(term), v128.load(inverses), zero, 0), 0);
  }
}

/** Returns where the next step starts. */
function runStep(step: usize): usize {
  const result = placementAt(step + 4);
  const pivotsEnd = step + 20 + 4 * load<u32>(step, 12);
  const end = pivotsEnd + 4 * load<u32>(step, 16);
  addSource(placementAt(step));
  for (let pivot = step + 20; pivot < pivotsEnd; pivot += 4) applyPivot(placementAt(pivot));
  for (let column = pivotsEnd; column < end; column += 4) expectZero(cellOf(column));
  gather(result);
  if (load<i32>(step, 8)) makeMonic(result);
  return end;
}

/** Returns a bit for each lane that lost a leading term or gained a term. `zeroCells` is left as it was. */
export function replay(
  laneCount: i32,
  steps: usize,
  stepWords: i32,
  allPlacements: usize,
  allValues: usize,
  zeroCells: usize,
): i32 {
  isWide = laneCount === LANES;
  cellBytes = isWide ? CELL_BYTES : CELL_BYTES / 4;
  termBytes = isWide ? RESIDUES_BYTES : RESIDUES_BYTES / 4;
  placements = allPlacements;
  values = allValues;
  cells = zeroCells;
  unluckyLanes = 0;
  for (let step = steps, end = steps + 4 * stepWords; step < end; ) step = runStep(step);
  return unluckyLanes;
}
