// Sorts the monomials of a matrix. Comparing two misses the cache, so each first gets a key of one word: as many of the
// numbers that decide the order as fit, and then its index. Only monomials with equal keys are compared.

import { List } from "./list";
import { blockCount, blockEnd, Monomial } from "./monomial";
import { MonomialTable } from "./monomial-table";

/** Fewer monomials stay in the cache, and are sorted before the counters of a digit are cleared. */
const LEAST_KEYED_COUNT = 512;
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

let table = changetype<MonomialTable>(0);
/** Its exponents and degrees have every bit that is set in some monomial. */
let bounds = changetype<Monomial>(0);
/** What a key is made of: a variable, or the complement of a block's number for that block's degree. */
let fields = changetype<List<i32>>(0);
let fieldBits = changetype<List<i32>>(0);
let keys = changetype<List<u64>>(0);
let spareKeys = changetype<List<u64>>(0);
let digitStarts = changetype<List<i32>>(0);
let ties = changetype<List<i32>>(0);

export function startColumnOrder(monomials: MonomialTable): void {
  table = monomials;
  bounds = Monomial.create();
  fields = List.create<i32>();
  fieldBits = List.create<i32>();
  keys = List.create<u64>();
  spareKeys = List.create<u64>();
  digitStarts = List.create<i32>();
  ties = List.create<i32>();
}

function sortByComparing(indices: List<i32>): void {
  indices.sort((a: i32, b: i32): bool => table.at(a).isGreaterThan(table.at(b)));
}

/** Takes the fields in the order in which `isGreaterThan` reads them. Returns their bits, which are at most `room`. */
function chooseFields(room: i32): i32 {
  bounds.copyFrom(table.at(0));
  for (let index = 1; index < table.count; index++) bounds.includeBitsOf(table.at(index));
  fields.length = fieldBits.length = 0;
  let total = 0;
  for (let block = 0, first = 0; block < blockCount; first = blockEnd(block++)) {
    for (let place = blockEnd(block); place >= first; place--) {
      const isDegree = place === blockEnd(block);
      const bits = 32 - clz(isDegree ? bounds.blockDegree(block) : bounds.exponent(place));
      if (total + bits > room) return total;
      if (bits === 0) continue;
      fields.push(isDegree ? ~block : place);
      fieldBits.push(bits);
      total += bits;
    }
  }
  return total;
}

/** A greater monomial never has a greater key. */
function keyOf(monomial: Monomial): u64 {
  let key: u64 = 0;
  for (let index = 0; index < fields.length; index++) {
    const field = fields.get(index);
    const value = field < 0 ? bounds.blockDegree(~field) - monomial.blockDegree(~field) : monomial.exponent(field);
    key = (key << (<u64>fieldBits.get(index))) | <u64>value;
  }
  return key;
}

/** Keeps the order of keys that agree in this digit. */
function sortByDigit(shift: u64): void {
  const source = keys;
  const target = spareKeys;
  const starts = digitStarts;
  starts.reset(DIGITS + 1);
  for (let index = 0; index < source.length; index++) {
    const next = 1 + (<i32>(source.get(index) >> shift) & (DIGITS - 1));
    starts.set(next, starts.get(next) + 1);
  }
  for (let digit = 1; digit < DIGITS; digit++) starts.set(digit, starts.get(digit) + starts.get(digit - 1));
  for (let index = 0; index < source.length; index++) {
    const digit = <i32>(source.get(index) >> shift) & (DIGITS - 1);
    const place = starts.get(digit);
    target.set(place, source.get(index));
    starts.set(digit, place + 1);
  }
  keys = target;
  spareKeys = source;
}

/** Lists the indices of the table's monomials, the greatest first. */
export function orderColumns(order: List<i32>): void {
  const count = table.count;
  order.reset(count);
  if (count < LEAST_KEYED_COUNT) {
    for (let index = 0; index < count; index++) order.set(index, index);
    sortByComparing(order);
    return;
  }
  const indexBits = 32 - clz(count);
  const keyBits = chooseFields(64 - indexBits);
  keys.reset(count);
  spareKeys.reset(count);
  for (let index = 0; index < count; index++)
    keys.set(index, (keyOf(table.at(index)) << (<u64>indexBits)) | <u64>index);
  for (let shift = indexBits; shift < indexBits + keyBits; shift += DIGIT_BITS) sortByDigit(shift);
  const indexMask = ((<u64>1) << (<u64>indexBits)) - 1;
  for (let next = 0; next < count; next += ties.length) {
    const lastTie = keys.get(next) | indexMask;
    ties.length = 0;
    for (let place = next; place < count && keys.get(place) <= lastTie; place++) {
      ties.push(<i32>(keys.get(place) & indexMask));
    }
    sortByComparing(ties);
    for (let tie = 0; tie < ties.length; tie++) order.set(next + tie, ties.get(tie));
  }
}
