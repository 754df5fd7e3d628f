// Runs a recorded program (engine/algebra/kernel/program.ts) in the first two, four or eight lanes.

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
import { Placement } from "./placement";

let placements: usize = 0;
let values: usize = 0;
let cells: usize = 0;
let width = LANES;
let cellBytes: usize = 0;
let termBytes: usize = 0;
let unluckyLanes = 0;
const inverses = memory.data(32, 16);

function placementAt(reference: usize): Placement {
  return changetype<Placement>(placements + 4 * load<u32>(reference));
}

function valuesOf(placement: Placement): usize {
  return values + placement.firstValue * termBytes;
}

function cellOf(column: u32): usize {
  return cells + column * cellBytes;
}

/** Adds the row times a factor for each lane. With `skipped` 1, it leaves out the first term. */
function addPlacement(row: Placement, skipped: i32, low: v128, high: v128): void {
  let terms = valuesOf(row) + skipped * termBytes;
  for (let run = row.firstRun, left = row.length; left > 0; left -= run.length, run = run.next) {
    const base = cellOf(run.base);
    const columns = run.lows + 2 * skipped;
    const count = run.length - skipped;
    if (width === LANES) addLaneRows(base, columns, terms, count, low, high);
    else if (width === 2) addTwoLaneRows(base, columns, terms, count, low);
    else addHalfLaneRows(base, columns, terms, count, low);
    terms += count * termBytes;
    skipped = 0;
  }
}

function applyPivot(pivot: Placement): void {
  const cell = cellOf(pivot.firstRun.base + load<u16>(pivot.firstRun.lows));
  const low = negate(takeLowResidues(cell, width), 0);
  addPlacement(pivot, 1, low, width === LANES ? negate(takeResidues(cell, 1), 1) : low);
}

function expectZero(cell: usize): void {
  unluckyLanes |= nonzeroLanes(takeLowResidues(cell, width), width === LANES ? takeResidues(cell, 1) : i32x4.splat(0));
}

function gather(result: Placement): void {
  let target = valuesOf(result);
  for (let run = result.firstRun, left = result.length; left > 0; left -= run.length, run = run.next) {
    const base = run.base;
    for (let low = run.lows, end = low + 2 * run.length; low < end; low += 2) {
      const cell = cellOf(base + load<u16>(low));
      storeLowResidues(target, takeLowResidues(cell, width), width);
      if (width === LANES) v128.store(target, takeResidues(cell, 1), 16);
      target += termBytes;
    }
  }
}

function makeMonic(result: Placement): void {
  const start = valuesOf(result);
  for (let lane = 0; lane < width; lane++) {
    const lead = load<u32>(start + 4 * lane);
    unluckyLanes |= i32(lead === 0) << lane;
    store<u32>(inverses + 4 * lane, invert(lead, lanePrime(lane)));
  }
  const zero = i32x4.splat(0);
  for (let term = start, end = start + result.length * termBytes; term < end; term += termBytes) {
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
  addPlacement(placementAt(step), 0, i32x4.splat(1), i32x4.splat(1));
  for (let pivot = step + 20; pivot < pivotsEnd; pivot += 4) applyPivot(placementAt(pivot));
  for (let column = pivotsEnd; column < end; column += 4) expectZero(cellOf(load<u32>(column)));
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
