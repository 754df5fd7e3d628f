import { LANES, lanePrime } from "./lanes";
import { List } from "./list";
import { pending, pivots } from "./matrix";
import { randomPosition, seekRandom } from "./random";
import { giveUpIfFruitless, isRecording, recordStep } from "./recorder";
import { extractLane, loadLane, makeMonic, mixIntoLanes, reduceLaterLanes } from "./reducer";
import { Row } from "./row";
import { screenPending } from "./screen";
import { reduceNextBatch, shareOfSeries, startSeries } from "./series";
import { workSpent } from "./work";

/** Random combinations and screening miss a new row with a probability of about 2^-60. */
const CONFIDENCE_BITS = 60;
/** Screening writes nothing for a term, so a step of it takes about this share of the usual time. */
const SCREEN_STEP_TIME = 0.5;

// What the current series is made of.
let seriesRows = changetype<List<Row>>(0);
let firstRow = 0;
let firstTerm = 0;
let firstDraw: u64 = 0;
/** The rows whose tails are to be reduced, and their places among all. */
let reducible = changetype<List<Row>>(0);
let reduciblePlaces = changetype<List<i32>>(0);

export function startEchelon(): void {
  reducible = List.create<Row>();
  reduciblePlaces = List.create<i32>();
}

function loadRows(batch: i32): void {
  const first = firstRow + LANES * batch;
  const count = min(LANES, seriesRows.length - first);
  for (let lane = 0; lane < count; lane++) loadLane(lane, seriesRows.get(first + lane), firstTerm);
}

/** The batches are these rows from `row` on, each from its `term` on. */
function startRows(rows: List<Row>, row: i32, term: i32): void {
  seriesRows = rows;
  firstRow = row;
  firstTerm = term;
  startSeries((rows.length - row + LANES - 1) / LANES, loadRows);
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

/** Each batch has random factors of its own, whoever reduces it and when. */
function seekFactors(batch: i32): void {
  seekRandom(firstDraw + <u64>batch * LANES * (pending.length - firstRow));
}

function loadCombinations(batch: i32): void {
  seekFactors(batch);
  for (let index = firstRow; index < pending.length; index++) mixIntoLanes(pending.get(index));
}

/** Finds the span of the pending rows from `first` on: a combination that reduces to zero says that it is reached. */
function reduceCombinations(first: i32, found: List<Row>): void {
  firstRow = first;
  firstDraw = randomPosition;
  startSeries(i32.MAX_VALUE, loadCombinations);
  let batches = 0;
  for (let confidence = 0; confidence < CONFIDENCE_BITS; batches++) {
    reduceNextBatch();
    for (let lane = 0; lane < LANES; lane++) if (!takePivot(lane, found)) confidence += bitsPerZero();
  }
  seekFactors(batches);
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
 * and screens them wherever few give a pivot. It changes over, if it may, once that looks cheaper than both.
 * A team shares long series, but each member screens for itself and reduces the one batch that follows.
 */
export function findNewPivots(found: List<Row>, mayCombine: bool): void {
  found.length = 0;
  const combinationCost = termCount(pivots) + termCount(changetype<List<Row | null>>(pending)) + pivots.length;
  const share = shareOfSeries();
  let foundTerms: f64 = 0;
  let recentYield: f64 = 1;
  let batchCost: f64 = 0;
  let screenCost = combinationCost;
  const mayScreen = LANES * bitsPerZero() >= CONFIDENCE_BITS;
  startRows(pending, 0, 0);
  for (let first = 0; first < pending.length; first += LANES) {
    giveUpIfFruitless();
    const batchesSaved = share * min(1 / recentYield, <f64>(pending.length - first) / LANES) - 1;
    let dropped = 0;
    if (mayScreen && batchesSaved * batchCost > SCREEN_STEP_TIME * screenCost) {
      const before = workSpent();
      dropped = screenPending(first) - first;
      first += dropped;
      screenCost = workSpent() - before;
      startRows(pending, first, 0);
    }
    if (first === pending.length) return;
    const count = min(LANES, pending.length - first);
    const workBefore = workSpent();
    const foundBefore = found.length;
    reduceNextBatch();
    for (let lane = 0; lane < count; lane++) {
      const row = takePivot(lane, found);
      if (!row) continue;
      foundTerms += row.length;
      if (isRecording) recordStep(lane, pending.get(first + lane), row, true);
    }
    batchCost = workSpent() - workBefore;
    recentYield = (recentYield + <f64>(found.length - foundBefore) / (LANES + dropped)) / 2;
    // A combination depends on all its rows, so a replay could skip none of them.
    if (!mayCombine || isRecording) continue;
    const batchesLeft = <f64>(pending.length - first - count) / LANES;
    const fullBatches = recentYield * batchesLeft + 1;
    const costScreened = mayScreen ? fullBatches * (SCREEN_STEP_TIME * screenCost + batchCost) : Infinity;
    if (share * fullBatches * (combinationCost + foundTerms) < min(share * batchesLeft * batchCost, costScreened)) {
      reduceCombinations(first + count, found);
      return;
    }
  }
}

function hasReducibleTail(row: Row): bool {
  for (let index = 1; index < row.length; index++) if (pivots.get(row.term(index))) return true;
  return false;
}

/** Reduces the tails of these monic rows, makes them pivots, and sorts them by ascending leading monomial. */
export function reduceTails(rows: List<Row>): void {
  rows.sort((a: Row, b: Row): bool => a.term(0) > b.term(0));
  reducible.length = reduciblePlaces.length = 0;
  for (let place = 0; place < rows.length; place++) {
    if (!hasReducibleTail(rows.get(place))) continue;
    reducible.push(rows.get(place));
    reduciblePlaces.push(place);
  }
  startRows(reducible, 0, 1);
  for (let first = 0; first < reducible.length; first += LANES) {
    reduceNextBatch();
    for (let lane = 0; lane < min(LANES, reducible.length - first); lane++) {
      const source = reducible.get(first + lane);
      const row = extractLane(lane, 1);
      row.setTerm(0, source.term(0));
      row.setCoefficient(0, 1);
      if (isRecording) recordStep(lane, source, row, false);
      rows.set(reduciblePlaces.get(first + lane), row);
      pivots.set(row.term(0), row);
    }
  }
}

/** Lists the remainder of each pending row in `remainders`. */
export function reducePending(remainders: List<Row>): void {
  startRows(pending, 0, 0);
  for (let first = 0; first < pending.length; first += LANES) {
    const count = min(LANES, pending.length - first);
    reduceNextBatch();
    for (let lane = 0; lane < count; lane++) {
      const row = extractLane(lane, 0);
      if (isRecording) recordStep(lane, pending.get(first + lane), row, false);
      remainders.push(row);
    }
  }
}
