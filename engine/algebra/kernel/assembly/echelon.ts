import { LANES, lanePrime } from "./lanes";
import { List } from "./list";
import { pending, pivots } from "./matrix";
import { isRecording, recordStep } from "./recorder";
import { extractLane, loadLane, makeMonic, mixIntoLanes, reduceBatch, reduceLaterLanes, startBatch } from "./reducer";
import { Row } from "./row";
import { screenPending } from "./screen";
import { workSpent } from "./work";

/** Random combinations and screening miss a new row with a probability of about 2^-60. */
const CONFIDENCE_BITS = 60;
/** Screening writes nothing for a term, so a step of it takes about this share of the usual time. */
const SCREEN_STEP_TIME = 0.7;

function reducePendingBatch(first: i32, count: i32): void {
  startBatch();
  for (let lane = 0; lane < count; lane++) loadLane(lane, pending.get(first + lane), 0);
  reduceBatch();
}

/** Makes a pivot of what is left in a lane, if anything is. */
function takePivot(lane: i32, found: List<Row>): Row | null {
  const row = extractLane(lane, 0);
  if (!row.length) return null;
  makeMonic(row);
  reduceLaterLanes(lane, row);
  pivots.set(row.term(0), row);
  found.push(row);
  return row;
}

function bitsPerZero(): i32 {
  return max(31 - <i32>clz(lanePrime(0)), 1);
}

/** Finds the span of the pending rows from `first` on: a combination that reduces to zero says that it is reached. */
function reduceCombinations(first: i32, found: List<Row>): void {
  for (let confidence = 0; confidence < CONFIDENCE_BITS; ) {
    startBatch();
    for (let index = first; index < pending.length; index++) mixIntoLanes(pending.get(index));
    reduceBatch();
    for (let lane = 0; lane < LANES; lane++) if (!takePivot(lane, found)) confidence += bitsPerZero();
  }
}

function termCount(rows: List<Row | null>): f64 {
  let count: f64 = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows.get(index);
    if (row) count += row.length + 4;
  }
  return count;
}

/**
 * Adds pivots until they span the pending rows, and lists them in `found`. The rows themselves are sparse, but
 * most reduce to zero. Their random combinations are dense, but hardly any is wasted. So it starts with the rows,
 * and changes over, if it may, once that looks cheaper. Until then it screens the rows wherever few give a pivot.
 */
export function findNewPivots(found: List<Row>, mayCombine: bool): void {
  found.length = 0;
  const combinationCost = termCount(pivots) + termCount(changetype<List<Row | null>>(pending)) + pivots.length;
  let foundTerms: f64 = 0;
  let recentYield: f64 = 1;
  let batchCost: f64 = 0;
  let screenCost = combinationCost;
  const mayScreen = LANES * bitsPerZero() >= CONFIDENCE_BITS;
  for (let first = 0; first < pending.length; first += LANES) {
    const batchesSaved = min(1 / recentYield, <f64>(pending.length - first) / LANES) - 1;
    let dropped = 0;
    if (mayScreen && batchesSaved * batchCost > SCREEN_STEP_TIME * screenCost) {
      const before = workSpent();
      dropped = screenPending(first) - first;
      first += dropped;
      screenCost = workSpent() - before;
    }
    if (first === pending.length) return;
    const count = min(LANES, pending.length - first);
    const workBefore = workSpent();
    const foundBefore = found.length;
    reducePendingBatch(first, count);
    for (let lane = 0; lane < count; lane++) {
      const row = takePivot(lane, found);
      if (!row) continue;
      foundTerms += row.length;
      if (isRecording) recordStep(lane, pending.get(first + lane), row, true);
    }
    batchCost = workSpent() - workBefore;
    recentYield = (recentYield + <f64>(found.length - foundBefore) / (LANES + dropped)) / 2;
    const batchesLeft = <f64>(pending.length - first - count) / LANES;
    const costCombined = (recentYield * batchesLeft + 1) * (combinationCost + foundTerms);
    if (mayCombine && costCombined < batchesLeft * batchCost) {
      reduceCombinations(first + count, found);
      return;
    }
  }
}

function hasReducibleTail(row: Row): bool {
  for (let index = 1; index < row.length; index++) if (pivots.get(row.term(index))) return true;
  return false;
}

const batchPlaces = memory.data(4 * LANES);

/** Reduces the tails of these monic rows, makes them pivots, and sorts them by ascending leading monomial. */
export function reduceTails(rows: List<Row>): void {
  rows.sort((a: Row, b: Row): bool => a.term(0) > b.term(0));
  for (let next = 0; next < rows.length; ) {
    let count = 0;
    startBatch();
    for (; next < rows.length && count < LANES; next++) {
      if (!hasReducibleTail(rows.get(next))) continue;
      store<i32>(batchPlaces + 4 * count, next);
      loadLane(count++, rows.get(next), 1);
    }
    reduceBatch();
    for (let lane = 0; lane < count; lane++) {
      const place = load<i32>(batchPlaces + 4 * lane);
      const source = rows.get(place);
      const row = extractLane(lane, 1);
      row.setTerm(0, source.term(0));
      row.setCoefficient(0, 1);
      if (isRecording) recordStep(lane, source, row, false);
      rows.set(place, row);
      pivots.set(row.term(0), row);
    }
  }
}

/** Lists the remainder of each pending row in `remainders`. */
export function reducePending(remainders: List<Row>): void {
  for (let first = 0; first < pending.length; first += LANES) {
    const count = min(LANES, pending.length - first);
    reducePendingBatch(first, count);
    for (let lane = 0; lane < count; lane++) {
      const row = extractLane(lane, 0);
      if (isRecording) recordStep(lane, pending.get(first + lane), row, false);
      remainders.push(row);
    }
  }
}
