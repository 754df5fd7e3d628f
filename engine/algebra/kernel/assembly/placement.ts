// A row's columns as a recording keeps them. engine/algebra/kernel/placements.ts describes the format.

import { List } from "./list";
import { Row } from "./row";

const HEADER: usize = 8;
const RUN_HEADER: usize = 4;

@unmanaged
export class Run {
  lastIndex: u16;
  high: u16;

  @inline get length(): i32 {
    return <i32>this.lastIndex + 1;
  }

  /** What its columns count from. */
  @inline get base(): u32 {
    return (<u32>this.high) << 16;
  }

  /** The address of their low halves. */
  @inline get lows(): usize {
    return changetype<usize>(this) + RUN_HEADER;
  }

  @inline get next(): Run {
    return changetype<Run>(this.lows + ((2 * this.length + 3) & ~3));
  }
}

@unmanaged
export class Placement {
  firstValue: u32;
  length: i32;

  @inline get firstRun(): Run {
    return changetype<Run>(changetype<usize>(this) + HEADER);
  }
}

/** Whether the eight columns at this address go on rising from the one before, up to at most `limit`. */
function continuesRun(columns: usize, limit: i32): bool {
  const firstFour = i32x4.gt_s(v128.load(columns), v128.load(columns - 4));
  const lastFour = i32x4.gt_s(v128.load(columns, 16), v128.load(columns, 12));
  return i32x4.all_true(v128.and(firstFour, lastFour)) && load<i32>(columns, 28) <= limit;
}

/** Fills a run with the row's columns from term `first` on. */
function writeRun(run: Run, row: Row, first: i32): void {
  const limit = row.term(first) | 0xffff;
  const end = row.terms + 4 * row.length;
  let next = row.terms + 4 * (first + 1);
  let low = run.lows + 2;
  store<u16>(run.lows, row.term(first));
  for (; next + 32 <= end && continuesRun(next, limit); next += 32, low += 16) {
    v128.store(low, v128.shuffle<u16>(v128.load(next), v128.load(next, 16), 0, 2, 4, 6, 8, 10, 12, 14));
  }
  for (; next < end && load<i32>(next) > load<i32>(next - 4) && load<i32>(next) <= limit; next += 4, low += 2) {
    store<u16>(low, load<i32>(next));
  }
  store<u16>(low, 0);
  run.high = <u16>(limit >> 16);
  run.lastIndex = <u16>((low - run.lows) / 2 - 1);
}

export function appendPlacement(words: List<i32>, row: Row, firstValue: i32): void {
  words.reserve(words.length + 3 + 2 * <u64>row.length);
  const placement = changetype<Placement>(words.data + 4 * words.length);
  placement.firstValue = firstValue;
  placement.length = row.length;
  let run = placement.firstRun;
  for (let index = 0; index < row.length; run = run.next) {
    writeRun(run, row, index);
    index += run.length;
  }
  words.length = <i32>((changetype<usize>(run) - words.data) >> 2);
}
