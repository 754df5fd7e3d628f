// Finds the reducers of a matrix's monomials, among 128 elements of the basis at a time. For each four bits of
// a mask and each value that they can have, a vector tells which of those elements' masks fit under that value.

import { basis, leadOf } from "./basis";
import { List } from "./list";
import { Monomial } from "./monomial";
import { Row } from "./row";
import { spend } from "./work";

const GROUP_SIZE = 128;
const GROUP_BYTES = 16 * 16 * 16;

/** The basis, shortest first. */
let candidates = changetype<List<Row>>(0);
let tables = changetype<List<u8>>(0);

export function startDivisors(): void {
  candidates = List.create<Row>();
  tables = List.create<u8>();
}

function entryOffset(mask: u64, digit: i32): i32 {
  return 256 * digit + 16 * (<i32>(mask >> <u64>(4 * digit)) & 15);
}

/** Must follow every change to the basis before `findReducer` is used. */
export function indexBasis(): void {
  candidates.length = 0;
  for (let index = 0; index < basis.length; index++) candidates.push(basis.get(index));
  candidates.sort((a: Row, b: Row): bool => a.length < b.length);
  tables.reset(((basis.length + GROUP_SIZE - 1) / GROUP_SIZE) * GROUP_BYTES);
  for (let index = 0; index < candidates.length; index++) {
    const mask = leadOf(candidates.get(index)).mask;
    const start = (index / GROUP_SIZE) * GROUP_BYTES + ((index % GROUP_SIZE) >> 3);
    for (let digit = 0; digit < 16; digit++) {
      const byte = start + entryOffset(mask, digit);
      tables.set(byte, <u8>(<i32>tables.get(byte) | (1 << (index & 7))));
    }
  }
  // What fits under a value fits under those with more bits.
  for (let bit = 16; bit < 256; bit <<= 1) {
    for (let offset = bit; offset < tables.length; offset = (offset + 16) | bit) {
      const entry = tables.data + offset;
      v128.store(entry, v128.or(v128.load(entry), v128.load(entry - bit)));
    }
  }
  spend(32 * basis.length);
}

function firstDivisor(monomial: Monomial, first: i32, fitting: u64): Row | null {
  for (; fitting; fitting &= fitting - 1) {
    const candidate = candidates.get(first + <i32>ctz(fitting));
    if (leadOf(candidate).divides(monomial)) return candidate;
  }
  return null;
}

/** The shortest element whose leading monomial divides this one. */
export function findReducer(monomial: Monomial): Row | null {
  const mask = monomial.mask;
  spend(candidates.length >> 5);
  for (let first = 0, table = tables.data; first < candidates.length; first += GROUP_SIZE, table += GROUP_BYTES) {
    let fitting = v128.load(table + entryOffset(mask, 0));
    for (let digit = 1; digit < 16; digit += 3) {
      const next = v128.and(
        v128.load(table + entryOffset(mask, digit)),
        v128.load(table + entryOffset(mask, digit + 1)),
      );
      fitting = v128.and(fitting, v128.and(next, v128.load(table + entryOffset(mask, digit + 2))));
    }
    if (!v128.any_true(fitting)) continue;
    let reducer = firstDivisor(monomial, first, i64x2.extract_lane(fitting, 0));
    if (!reducer) reducer = firstDivisor(monomial, first + 64, i64x2.extract_lane(fitting, 1));
    if (reducer) return reducer;
  }
  return null;
}
