// Writes down how each new row came about. engine/algebra/kernel/program.ts describes the format.

import { CELL_BYTES, LANES } from "./lanes";
import { List } from "./list";
import { writePlacement } from "./placement";
import { Row } from "./row";
import { workSpent } from "./work";

/** A replay of fewer terms takes hundredths of a second, and the first matrices say little about the rest. */
const LEAST_JUDGED_TERMS: f64 = 2 ** 26;
/** For each prime, a replay of so many terms takes more than half as long as one step of a fresh run. */
const MOST_TERMS_PER_STEP: f64 = 3;

export let isRecording: bool = false;
/** Where each placement starts, in words. One list of their contents would be copied whenever it grew. */
export let placements = changetype<List<i32>>(0);
export let steps = changetype<List<i32>>(0);
let draft = changetype<List<i32>>(0);
let mayGiveUp: bool = false;
/** How many terms a replay of all the steps would add up. */
let recordedTerms: f64 = 0;

// What happened in the current batch of eight rows.
let visitedColumns = changetype<List<i32>>(0);
/** For each visited column, the lanes that something was added to. */
let touchedLanes = changetype<List<u8>>(0);
let appliedPivots = changetype<List<Row>>(0);
let appliedLanes = changetype<List<u8>>(0);

export function startRecorder(enabled: bool, isOptional: bool): void {
  isRecording = enabled;
  mayGiveUp = isOptional;
  recordedTerms = 0;
  placements = List.create<i32>();
  steps = List.create<i32>();
  draft = List.create<i32>();
  visitedColumns = List.create<i32>();
  touchedLanes = List.create<u8>();
  appliedPivots = List.create<Row>();
  appliedLanes = List.create<u8>();
}

/** Between batches. Where few rows reduce to zero, recording is slow and a replay saves little. */
export function giveUpIfFruitless(): void {
  if (mayGiveUp && recordedTerms > max(LEAST_JUDGED_TERMS, MOST_TERMS_PER_STEP * workSpent())) isRecording = false;
}

export function hasRecording(): bool {
  return isRecording;
}

export function recordBatch(columnCount: i32): void {
  visitedColumns.length = appliedPivots.length = appliedLanes.length = 0;
  touchedLanes.reserve(columnCount);
}

/** Sums are unreduced, so that one whose terms cancel is still not zero. */
export function recordVisit(cells: usize, column: i32): void {
  let lanes = 0;
  for (let lane = 0; lane < LANES; lane++)
    lanes |= i32(load<u64>(cells + column * CELL_BYTES + 8 * lane) !== 0) << lane;
  visitedColumns.push(column);
  touchedLanes.set(column, <u8>lanes);
}

export function recordPivot(pivot: Row, lanes: i32): void {
  appliedPivots.push(pivot);
  appliedLanes.push(<u8>lanes);
}

/** For a pivot that is applied after its columns were visited. */
export function recordLatePivot(pivot: Row, lanes: i32): void {
  recordPivot(pivot, lanes);
  for (let index = 0; index < pivot.length; index++) {
    touchedLanes.set(pivot.term(index), touchedLanes.get(pivot.term(index)) | <u8>lanes);
  }
}

function place(row: Row): i32 {
  if (row.placement < 0) {
    row.placement = placements.length;
    placements.push(<i32>(changetype<usize>(writePlacement(row, draft)) >> 2));
  }
  return row.placement;
}

function accountFor(column: i32, bit: i32): void {
  touchedLanes.set(column, <u8>(touchedLanes.get(column) & ~bit));
}

export function recordStep(lane: i32, source: Row, result: Row, makesMonic: bool): void {
  const bit = 1 << lane;
  steps.push(place(source));
  steps.push(place(result));
  steps.push(i32(makesMonic));
  const counts = steps.length;
  let terms = <i64>source.length;
  steps.push(0);
  steps.push(0);
  for (let index = 0; index < appliedPivots.length; index++) {
    if (!(appliedLanes.get(index) & bit)) continue;
    const pivot = appliedPivots.get(index);
    steps.push(place(pivot));
    accountFor(pivot.term(0), bit);
    terms += pivot.length;
  }
  recordedTerms += <f64>terms;
  const pivotsEnd = steps.length;
  for (let index = 0; index < result.length; index++) accountFor(result.term(index), bit);
  for (let index = 0; index < visitedColumns.length; index++) {
    if (touchedLanes.get(visitedColumns.get(index)) & bit) steps.push(visitedColumns.get(index));
  }
  steps.set(counts, pivotsEnd - counts - 2);
  steps.set(counts + 1, steps.length - pivotsEnd);
}
