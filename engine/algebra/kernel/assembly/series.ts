// A series of batches, whose rows do not depend on each other. The kernels of a team all run the same computation, and
// share out these batches. One that is reduced ahead of its turn gets the newer pivots later, which leaves the same
// remainder. So a kernel never waits: it reduces for itself whatever is not on the board.

import { claimBatch, postBatch, readBatch } from "./host";
import { List } from "./list";
import { pivots } from "./matrix";
import { PACKED_COLUMN_WORDS, packRest, reduceBatch, reducePacked, startBatch } from "./reducer";
import { spend, workSpent } from "./work";

/** A batch this far ahead is seldom wasted, and keeps a kernel busy while a teammate's takes longer. */
const MOST_AHEAD = 4;
/** A packed batch starts with the work that it took, as a float. */
const HEADER_WORDS = 2;

let isInTeam: bool = false;
let packed = changetype<List<i32>>(0);
let loadBatch: (index: i32) => void = (_: i32): void => {};
let batchCount = 0;
let nextIndex = 0;
/** The team numbers the batches of all series in one sequence. */
let firstNumber = 0;

export function resetSeries(hasTeam: bool): void {
  isInTeam = hasTeam;
  packed = List.create<i32>();
  firstNumber = nextIndex = 0;
}

/** How much of a long series is left to one kernel. */
export function shareOfSeries(): f64 {
  return isInTeam ? 0.5 : 1;
}

/** `load` fills the lanes with a batch, the same whenever it is called. A series may be left before its end. */
export function startSeries(count: i32, load: (index: i32) => void): void {
  firstNumber += nextIndex + MOST_AHEAD;
  batchCount = count;
  nextIndex = 0;
  loadBatch = load;
}

function reduceAlone(index: i32): void {
  startBatch();
  loadBatch(index);
  reduceBatch();
}

/** Returns the work that it took. */
function reduceForTeam(index: i32): f64 {
  const before = workSpent();
  reduceAlone(index);
  const work = workSpent() - before;
  packed.reset(HEADER_WORDS);
  store<f64>(packed.data, work);
  packRest(packed);
  postBatch(firstNumber + index, packed.data, packed.length);
  return work;
}

function takeFromTeam(index: i32): bool {
  const room = HEADER_WORDS + PACKED_COLUMN_WORDS * <u64>pivots.length;
  packed.reserve(room);
  packed.length = readBatch(firstNumber + index, packed.data, <i32>room);
  if (packed.length === 0) return false;
  spend(<i64>load<f64>(packed.data));
  reducePacked(packed, HEADER_WORDS);
  return true;
}

/**
 * Reduces the next batch by all pivots. While the series only adds pivots, the work that it counts is that of a lone
 * kernel. Teammates choose their next series by that work, and must all choose the same.
 */
export function reduceNextBatch(): void {
  const own = nextIndex++;
  if (isInTeam) {
    if (claimBatch(firstNumber + own)) {
      reduceForTeam(own);
      return;
    }
    for (let ahead = own + 1; ; ahead++) {
      if (takeFromTeam(own)) return;
      if (ahead === batchCount || ahead > own + MOST_AHEAD) break;
      if (claimBatch(firstNumber + ahead)) spend(-(<i64>reduceForTeam(ahead)));
    }
  }
  reduceAlone(own);
}
