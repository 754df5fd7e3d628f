// Critical pairs, pruned by the criteria of Gebauer and Möller (1988).

import { appendToBasis, basis, findDivisor, leadMasks, leadOf, removeMultiplesOf } from "./basis";
import { List } from "./list";
import { excess, exponentsEnd, HEADER, Monomial, variableCount, weightOf } from "./monomial";
import { MonomialTable } from "./monomial-table";
import { Row } from "./row";
import { spend } from "./work";

// One entry for each pair. The degree and the mask are those of the lcm of its leading monomials.
let firsts = changetype<List<Row>>(0);
let seconds = changetype<List<Row>>(0);
let degrees = changetype<List<i32>>(0);
let masks = changetype<List<u64>>(0);

let leadVariables = changetype<List<i32>>(0);
/** The degree of a new pair in the high half, and the partner's place in the basis in the low half. */
let candidates = changetype<List<u64>>(0);
/** Pairs to select, in the low halves. While they are sorted, the high halves index `lcms`. */
let chosen = changetype<List<u64>>(0);
let lcms = changetype<MonomialTable>(0);
let lcm = changetype<Monomial>(0);
/** All bits are set for each variable x such that x times the new leading monomial is the lcm of a new pair. */
let linearCofactors = changetype<Monomial>(0);

export function startPairs(): void {
  firsts = List.create<Row>();
  seconds = List.create<Row>();
  degrees = List.create<i32>();
  masks = List.create<u64>();
  leadVariables = List.create<i32>();
  candidates = List.create<u64>();
  lcms = MonomialTable.create();
  chosen = List.create<u64>();
  lcm = Monomial.create();
  linearCofactors = Monomial.create();
}

export function hasPairs(): bool {
  return firsts.length > 0;
}

function addPair(first: Row, second: Row, degree: i32): void {
  firsts.push(first);
  seconds.push(second);
  degrees.push(degree);
  masks.push(leadOf(first).mask | leadOf(second).mask);
}

function removePair(index: i32): void {
  const last = firsts.length - 1;
  firsts.set(index, firsts.get(last));
  seconds.set(index, seconds.get(last));
  degrees.set(index, degrees.get(last));
  masks.set(index, masks.get(last));
  firsts.length = seconds.length = degrees.length = masks.length = last;
}

/** Keeps the chosen pairs with the least lcms, last pair first, which is the order in which they can be removed. */
function keepLeast(count: i32): void {
  lcms.clear();
  for (let index = 0; index < chosen.length; index++) {
    const pair = <i32>chosen.get(index);
    lcm.setLcm(leadOf(firsts.get(pair)), leadOf(seconds.get(pair)));
    lcm.complete();
    chosen.set(index, ((<u64>lcms.insert(lcm)) << 32) | <u64>pair);
  }
  chosen.sort((a: u64, b: u64): bool => lcms.at(<i32>(b >> 32)).isGreaterThan(lcms.at(<i32>(a >> 32))));
  spend(<i64>chosen.length * 32);
  while (count < chosen.length && chosen.get(count) >> 32 === chosen.get(count - 1) >> 32) count++;
  chosen.length = count;
  chosen.sort((a: u64, b: u64): bool => <u32>a > <u32>b);
}

/** Moves about `quota` pairs at most, of the lowest degree, to `selected`: two entries each. Returns that degree. */
export function selectPairs(selected: List<Row>, quota: i32): i32 {
  let lowest = i32.MAX_VALUE;
  for (let index = 0; index < degrees.length; index++) lowest = min(lowest, degrees.get(index));
  spend(degrees.length);
  selected.length = chosen.length = 0;
  for (let index = degrees.length - 1; index >= 0; index--) if (degrees.get(index) === lowest) chosen.push(index);
  if (chosen.length > quota + quota / 4) keepLeast(quota);
  for (let index = 0; index < chosen.length; index++) {
    const pair = <i32>chosen.get(index);
    selected.push(firsts.get(pair));
    selected.push(seconds.get(pair));
    removePair(pair);
  }
  return lowest;
}

/** Whether `lead` divides lcm(a, b), and lcm(a, lead) and lcm(b, lead) are both proper divisors of it. */
function splitsPair(lead: Monomial, a: Monomial, b: Monomial): bool {
  let beyondA = i32x4.splat(0);
  let beyondB = i32x4.splat(0);
  for (let offset = HEADER; offset < exponentsEnd; offset += 16) {
    const overA = excess(lead.vector(offset), a.vector(offset));
    const overB = excess(lead.vector(offset), b.vector(offset));
    const bOverA = excess(b.vector(offset), a.vector(offset));
    if (v128.any_true(excess(overA, bOverA))) return false;
    beyondA = v128.or(beyondA, v128.xor(overA, bOverA));
    beyondB = v128.or(beyondB, v128.xor(overB, excess(a.vector(offset), b.vector(offset))));
  }
  return v128.any_true(beyondA) && v128.any_true(beyondB);
}

function removeSplitPairs(lead: Monomial): void {
  const mask = lead.mask;
  const pairMasks = masks.data;
  spend(masks.length >> 2);
  for (let index = masks.length - 1; index >= 0; index--) {
    if (mask & ~load<u64>(pairMasks + 8 * index)) continue;
    if (splitsPair(lead, leadOf(firsts.get(index)), leadOf(seconds.get(index)))) removePair(index);
  }
}

function gcdDegree(lead: Monomial, other: Monomial): i32 {
  let degree = 0;
  for (let index = 0; index < leadVariables.length; index++) {
    const variable = leadVariables.get(index);
    degree += min(lead.exponent(variable), other.exponent(variable)) * weightOf(variable);
  }
  return degree;
}

/** If lcm(lead, other) / lead, which has this degree, is a variable, notes it. */
function noteLinearCofactor(lead: Monomial, other: Monomial, degree: i32): bool {
  let variable = other.nextVariable(0);
  while (other.exponent(variable) <= lead.exponent(variable)) variable = other.nextVariable(variable + 1);
  if (weightOf(variable) !== degree || linearCofactors.exponent(variable)) return false;
  linearCofactors.setExponent(variable, -1);
  return true;
}

function hasLinearCofactor(lead: Monomial, other: Monomial): bool {
  for (let offset = HEADER; offset < exponentsEnd; offset += 16) {
    const cofactor = excess(other.vector(offset), lead.vector(offset));
    if (v128.any_true(v128.and(cofactor, linearCofactors.vector(offset)))) return true;
  }
  return false;
}

/**
 * Keeps one pair for each minimal lcm. Most of those are the leading monomial times a variable, and they rule out
 * most others in one test. Coprime pairs are useless, and rule out nothing since the basis is minimal.
 */
function addMinimalPairs(polynomial: Row): void {
  const lead = leadOf(polynomial);
  const firstNew = firsts.length;
  leadVariables.length = candidates.length = 0;
  for (let variable = lead.nextVariable(0); variable < variableCount; variable = lead.nextVariable(variable + 1)) {
    leadVariables.push(variable);
  }
  for (let offset = HEADER; offset < exponentsEnd; offset += 16) linearCofactors.setVector(offset, i32x4.splat(0));

  for (let index = 0; index < basis.length; index++) {
    if (!(leadMasks.get(index) & lead.mask)) continue;
    const other = leadOf(basis.get(index));
    if (hasLinearCofactor(lead, other)) continue;
    const shared = gcdDegree(lead, other);
    if (!shared) continue;
    const degree = lead.degree + other.degree - shared;
    if (noteLinearCofactor(lead, other, other.degree - shared)) addPair(basis.get(index), polynomial, degree);
    else candidates.push(((<u64>degree) << 32) | <u64>index);
  }

  let remaining = 0;
  for (let index = 0; index < candidates.length; index++) {
    const candidate = candidates.get(index);
    if (!hasLinearCofactor(lead, leadOf(basis.get(<i32>candidate)))) candidates.set(remaining++, candidate);
  }
  candidates.length = remaining;
  candidates.sort((a: u64, b: u64): bool => a < b);

  const firstNonlinear = firsts.length;
  for (let index = 0; index < remaining; index++) {
    const partner = basis.get(<i32>candidates.get(index));
    const absent = ~(lead.mask | leadOf(partner).mask);
    lcm.setLcm(lead, leadOf(partner));
    let pair = firstNonlinear;
    while (pair < firsts.length && (masks.get(pair) & absent || !leadOf(firsts.get(pair)).divides(lcm))) pair++;
    if (pair === firsts.length) addPair(partner, polynomial, <i32>(candidates.get(index) >> 32));
  }
  spend(2 * basis.length + ((<i64>remaining * (firsts.length - firstNew)) >> 2));
}

/** Takes a monic polynomial into the basis, and updates the pairs. */
export function admit(polynomial: Row): void {
  const lead = leadOf(polynomial);
  const reducer = findDivisor(lead);
  if (reducer) {
    // One pair reduces it, and what remains takes its place.
    addPair(reducer, polynomial, lead.degree);
    return;
  }
  if (lead.degree === 0) firsts.length = seconds.length = degrees.length = masks.length = 0;
  removeSplitPairs(lead);
  addMinimalPairs(polynomial);
  removeMultiplesOf(lead);
  appendToBasis(polynomial);
}
