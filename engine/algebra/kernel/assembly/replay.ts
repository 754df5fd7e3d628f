// Runs a recorded program (engine/algebra/kernel/program.ts) in the first two, four or eight lanes. A placement is an
// offset into `values`, a length, and that many columns.

import {
  addHalfLaneRows,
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
  storeLowResidues,
  takeLowResidues,
  takeResidues,
} from "./lanes";

let placements: usize = 0;
let values: usize = 0;
let cells: usize = 0;
let width = LANES;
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
  const count = load<i32>(source, 4);
  if (width === LANES) addLaneRows(cells, source + 8, valuesOf(source), count, one, one);
  else if (width === 2) addTwoLaneRows(cells, source + 8, valuesOf(source), count, one);
  else addHalfLaneRows(cells, source + 8, valuesOf(source), count, one);
}

function applyPivot(pivot: usize): void {
  const cell = cellOf(pivot + 8);
  const tail = valuesOf(pivot) + termBytes;
  const count = load<i32>(pivot, 4) - 1;
  const low = negate(takeLowResidues(cell, width), 0);
  if (width === LANES) addLaneRows(cells, pivot + 12, tail, count, low, negate(takeResidues(cell, 1), 1));
  else if (width === 2) addTwoLaneRows(cells, pivot + 12, tail, count, low);
  else addHalfLaneRows(cells, pivot + 12, tail, count, low);
}

function expectZero(cell: usize): void {
  unluckyLanes |= nonzeroLanes(takeLowResidues(cell, width), width === LANES ? takeResidues(cell, 1) : i32x4.splat(0));
}

function gather(result: usize): void {
  let target = valuesOf(result);
  for (let column = result + 8, end = column + 4 * load<u32>(result, 4); column < end; column += 4) {
    const cell = cellOf(column);
    storeLowResidues(target, takeLowResidues(cell, width), width);
    if (width === LANES) v128.store(target, takeResidues(cell, 1), 16);
    target += termBytes;
  }
}

function makeMonic(result: usize): void {
  const start = valuesOf(result);
  for (let lane = 0; lane < width; lane++) {
    const lead = load<u32>(start + 4 * lane);
    unluckyLanes |= i32(lead === 0) << lane;
    store<u32>(inverses + 4 * lane, invert(lead, lanePrime(lane)));
  }
  const zero = i32x4.splat(0);
  for (let term = start, end = start + load<u32>(result, 4) * termBytes; term < end; term += termBytes) {
    const low = width === 2 ? v128.load64_zero(term) : v128.load(term);
    storeLowResidues(term, multiplyAdd(low, v128.load(inverses), zero, 0), width);
    if (width === LANES) v128.store(term, multiplyAdd(v128.load(term, 16), v128.load(inverses, 16), zero, 1), 16);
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
  width = laneCount;
  cellBytes = (CELL_BYTES / LANES) * width;
  termBytes = (RESIDUES_BYTES / LANES) * width;
  placements = allPlacements;
  values = allValues;
  cells = zeroCells;
  unluckyLanes = 0;
  for (let step = steps, end = steps + 4 * stepWords; step < end; ) step = runStep(step);
  return unluckyLanes;
}
