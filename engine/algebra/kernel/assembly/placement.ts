// A row's columns as a recording keeps them. engine/algebra/kernel/placements.ts describes the format.

import { allocate } from "./heap";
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
  /** In a program, the offset of the row's values. */
  origin: u32;
  length: i32;

  @inline get firstRun(): Run {
    return changetype<Run>(changetype<usize>(this) + HEADER);
  }
}

/** Fills a run with the row's columns from term `first` on. */
function writeRun(run: Run, row: Row, first: i32): void {
  let column = row.term(first);
  const limit = column | 0xffff;
  let low = run.lows;
  let index = first;
  run.high = <u16>(column >> 16);
  for (const end = row.length; ; low += 2) {
    store<u16>(low, column);
    if (++index === end) break;
    const next = row.term(index);
    if (next <= column || next > limit) break;
    column = next;
  }
  store<u16>(low, 0, 2);
  run.lastIndex = <u16>(index - first - 1);
}

/** It lasts as long as the computation. Its size is not known beforehand, so it is first written to `draft`. */
export function writePlacement(row: Row, draft: List<i32>): Placement {
  draft.reserve(3 + 2 * <u64>row.length);
  const placement = changetype<Placement>(draft.data);
  placement.origin = row.origin;
  placement.length = row.length;
  let run = placement.firstRun;
  for (let index = 0; index < row.length; run = run.next) {
    writeRun(run, row, index);
    index += run.length;
  }
  const bytes = changetype<usize>(run) - draft.data;
  const copy = allocate(bytes);
  memory.copy(copy, draft.data, bytes);
  return changetype<Placement>(copy);
}
