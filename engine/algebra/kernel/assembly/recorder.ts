// Writes down how each new row came about. engine/algebra/kernel/program.ts describes the format.

import { chargeHostBytes } from "./heap";
import { takeSection } from "./host";
import { CELL_BYTES, LANES } from "./lanes";
import { List } from "./list";
import { appendPlacement } from "./placement";
import { Row } from "./row";
import { workSpent } from "./work";

/** A replay of fewer terms takes hundredths of a second, and the first matrices say little about the rest. */
const LEAST_JUDGED_TERMS: f64 = 2 ** 26;
/** For each prime, a replay of so many terms takes more than half as long as one step of a fresh run. */
const MOST_TERMS_PER_STEP: f64 = 3;
/** A shorter section goes on through the next matrix, so that a small program is copied only once. */
const LEAST_SECTION_WORDS = 1 << 18;

export let isRecording: bool = false;
let mayGiveUp: bool = false;
/** How many terms a replay of all the steps would add up. */
let recordedTerms: f64 = 0;
/** By origin: where a replay keeps each array of coefficients. */
let firstValues = changetype<List<i32>>(0);
let valueCount = 0;
let mostColumns = 0;

// The current section.
let placements = changetype<List<i32>>(0);
let steps = changetype<List<i32>>(0);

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
  valueCount = mostColumns = 0;
  firstValues = List.create<i32>();
  placements = List.create<i32>();
  steps = List.create<i32>();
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

export function recordedWork(): f64 {
  return recordedTerms;
}

export function recordedValueCount(): i32 {
  return valueCount;
}

export function recordedColumnCount(): i32 {
  return mostColumns;
}

export function firstValueOf(origin: i32): i32 {
  return firstValues.get(origin);
}

/** Hands the section to the host. Writing all into this heap first would touch twice as many new pages. */
export function endSection(): void {
  if (!isRecording || steps.length === 0) return;
  chargeHostBytes(4 * (<u64>steps.length + <u64>placements.length));
  takeSection(steps.data, steps.length, placements.data, placements.length);
  steps.length = placements.length = 0;
}

/** No later step uses the rows that are placed so far. */
export function recordEndOfMatrix(): void {
  if (steps.length + placements.length >= LEAST_SECTION_WORDS) endSection();
}

/** For the inputs in their order, and then for each result of a step. */
export function recordValues(row: Row): void {
  while (firstValues.length <= row.origin) firstValues.push(valueCount);
  valueCount += row.length;
}

export function recordBatch(columnCount: i32): void {
  mostColumns = max(mostColumns, columnCount);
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
    appendPlacement(placements, row, firstValueOf(row.origin));
  }
  return row.placement;
}

function accountFor(column: i32, bit: i32): void {
  touchedLanes.set(column, <u8>(touchedLanes.get(column) & ~bit));
}

export function recordStep(lane: i32, source: Row, result: Row, makesMonic: bool): void {
  const bit = 1 << lane;
  recordValues(result);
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
