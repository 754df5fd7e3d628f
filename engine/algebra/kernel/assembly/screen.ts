// Tells which pending rows would give new pivots, without reducing them. Each lane holds a random linear function that
// is zero on all pivots. So it has the same value on a row as on the row's remainder, and takes only the row's terms.

import {
  CELL_BYTES,
  cellResidues,
  invert,
  LANES,
  lanePrime,
  multiplyAdd,
  negate,
  nonzeroLanes,
  RESIDUES_BYTES,
  weighRow,
} from "./lanes";
import { List } from "./list";
import { pending, pivots } from "./matrix";
import { fillWithResidues } from "./random";
import { Row } from "./row";
import { spend } from "./work";

/** The functions' values at the columns from `firstDrawn` on. */
let functions = changetype<List<v128>>(0);
let firstDrawn = 0;
let waiting = changetype<List<Row>>(0);
const sums = memory.data(<i32>CELL_BYTES, 16);
/** The values on the chosen rows, in echelon form, and the lane of each leading 1. */
const chosenValues = memory.data(LANES * <i32>RESIDUES_BYTES, 16);
const leadingLanes = memory.data(LANES);

export function startScreen(): void {
  functions = List.create<v128>();
  waiting = List.create<Row>();
}

function weigh(row: Row, firstTerm: i32): void {
  const skipped = 4 * firstTerm;
  weighRow(sums, functions.data, row.terms + skipped, row.coefficients + skipped, row.length - firstTerm);
  spend(row.length + 4);
}

/** From the last column on, since a pivot's tail fixes the value at its first column. */
function drawUpTo(row: Row): void {
  let first = firstDrawn;
  for (let index = 0; index < row.length; index++) first = min(first, row.term(index));
  while (firstDrawn > first) {
    const values = functions.data + --firstDrawn * RESIDUES_BYTES;
    const pivot = pivots.get(firstDrawn);
    if (pivot) {
      weigh(pivot, 1);
      v128.store(values, negate(cellResidues(sums, 0), 0));
      v128.store(values, negate(cellResidues(sums, 1), 1), 16);
    } else {
      fillWithResidues(values, LANES, lanePrime(0));
      spend(LANES);
    }
  }
}

/** Adds the values to the echelon form of the `count` chosen ones, if they are independent of those. */
function extendsChosen(low: v128, high: v128, count: i32): bool {
  const own = chosenValues + count * RESIDUES_BYTES;
  for (let index = 0; ; index++) {
    v128.store(own, low);
    v128.store(own, high, 16);
    if (index === count) break;
    const factor = negate(v128.load32_splat(own + 4 * load<u8>(leadingLanes + index)), 0);
    low = multiplyAdd(factor, v128.load(chosenValues + index * RESIDUES_BYTES), low, 0);
    high = multiplyAdd(factor, v128.load(chosenValues + index * RESIDUES_BYTES, 16), high, 1);
  }
  spend(4 * count);
  const lanes = nonzeroLanes(low, high);
  if (!lanes) return false;
  store<u8>(leadingLanes + count, ctz(lanes));
  const inverse = i32x4.splat(invert(load<u32>(own + 4 * ctz(lanes)), lanePrime(0)));
  v128.store(own, multiplyAdd(low, inverse, i32x4.splat(0), 0));
  v128.store(own, multiplyAdd(high, inverse, i32x4.splat(0), 1), 16);
  return true;
}

/**
 * Drops pending rows from `first` on that reduce to zero, and returns where the others now start. The first eight
 * of those give new pivots, unless fewer are left that would.
 */
export function screenPending(first: i32): i32 {
  functions.reserve(2 * <u64>pivots.length);
  firstDrawn = pivots.length;
  waiting.reset(LANES);
  let chosen = 0;
  let next = first;
  for (; next < pending.length && chosen < LANES; next++) {
    const row = pending.get(next);
    drawUpTo(row);
    weigh(row, 0);
    const low = cellResidues(sums, 0);
    const high = cellResidues(sums, 1);
    if (!nonzeroLanes(low, high)) continue;
    // A row that seems to depend on the chosen ones is kept, since as little as one lane may have said so.
    if (extendsChosen(low, high, chosen)) waiting.set(chosen++, row);
    else waiting.push(row);
  }
  for (let index = waiting.length - 1; index >= 0; index--) {
    if (index < chosen || index >= LANES) pending.set(--next, waiting.get(index));
  }
  return next;
}
