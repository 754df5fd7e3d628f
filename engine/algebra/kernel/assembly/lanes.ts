// Arithmetic on eight lanes at once, each with its own prime p < 2^31. The lanes are eight rows of one matrix,
// or one row at eight points. Residues are 32-bit words, four lanes to a vector. A cell holds eight 64-bit sums.
//
// A sum stays below p * 2^32. Adding up to two products of residues keeps its high word below 2p < 2^32, and
// taking p from that word, if it can be taken, restores the bound and keeps the residue.

export const LANES = 8;
export const CELL_BYTES: usize = 64;
export const RESIDUES_BYTES: usize = 32;

const primes = memory.data(32, 16);
const shiftedPrimes = memory.data(64, 16);
const reciprocals = memory.data(64, 16);
const twoTo52 = memory.data<f64>([4503599627370496.0, 4503599627370496.0], 16);
const twoTo84 = memory.data<f64>([19342813113834066795298816.0, 19342813113834066795298816.0], 16);

export function setLanePrime(lane: i32, prime: u32): void {
  store<u32>(primes + 4 * lane, prime);
  store<u64>(shiftedPrimes + 8 * lane, (<u64>prime) << 32);
  store<f64>(reciprocals + 8 * lane, 1.0 / <f64>prime);
}

export function lanePrime(lane: i32): u32 {
  return load<u32>(primes + 4 * lane);
}

/** The nearest integers to two sums over their primes, in the low words. */
@inline function quotients(sums: v128, reciprocal: v128): v128 {
  const low = v128.load(twoTo52);
  const high = v128.load(twoTo84);
  const lowWords = f64x2.sub(v128.shuffle<u32>(sums, low, 0, 5, 2, 7), low);
  const highWords = f64x2.sub(v128.or(i64x2.shr_u(sums, 32), high), high);
  return f64x2.add(f64x2.mul(f64x2.add(highWords, lowWords), reciprocal), low);
}

/** The residues of four sums: those of lanes 0 to 3 if `half` is 0, of lanes 4 to 7 if it is 1. */
@inline export function residues(first: v128, second: v128, half: usize): v128 {
  const prime = v128.load(primes + 16 * half);
  const quotient = v128.shuffle<u32>(
    quotients(first, v128.load(reciprocals + 32 * half)),
    quotients(second, v128.load(reciprocals + 32 * half, 16)),
    0, 2, 4, 6,
  );
  const centred = i32x4.sub(v128.shuffle<u32>(first, second, 0, 2, 4, 6), i32x4.mul(quotient, prime));
  return i32x4.min_u(centred, i32x4.add(centred, prime));
}

@inline export function cellResidues(cell: usize, half: usize): v128 {
  return residues(v128.load(cell + 32 * half), v128.load(cell + 32 * half, 16), half);
}

/** The same, and that half of the cell is left empty. */
@inline export function takeResidues(cell: usize, half: usize): v128 {
  const taken = cellResidues(cell, half);
  v128.store(cell + 32 * half, i32x4.splat(0));
  v128.store(cell + 32 * half, i32x4.splat(0), 16);
  return taken;
}

/** The same for lanes 0 to 3 of a cell of `width` lanes. Those that it does not have give zero. */
@inline export function takeLowResidues(cell: usize, width: i32): v128 {
  if (width > 2) return takeResidues(cell, 0);
  const taken = residues(v128.load(cell), i32x4.splat(0), 0);
  v128.store(cell, i32x4.splat(0));
  return taken;
}

@inline export function storeLowResidues(target: usize, low: v128, width: i32): void {
  if (width > 2) v128.store(target, low);
  else v128.store64_lane(target, low, 0);
}

/** a * b + c, reduced. */
@inline export function multiplyAdd(a: v128, b: v128, c: v128, half: usize): v128 {
  return residues(
    i64x2.add(i64x2.extmul_low_i32x4_u(a, b), i64x2.extend_low_i32x4_u(c)),
    i64x2.add(i64x2.extmul_high_i32x4_u(a, b), i64x2.extend_high_i32x4_u(c)),
    half,
  );
}

@inline export function negate(values: v128, half: usize): v128 {
  return v128.andnot(i32x4.sub(v128.load(primes + 16 * half), values), i32x4.eq(values, i32x4.splat(0)));
}

/** One bit for each lane. */
@inline export function nonzeroLanes(low: v128, high: v128): i32 {
  const zero = i32x4.splat(0);
  return (i32x4.bitmask(i32x4.eq(low, zero)) | (i32x4.bitmask(i32x4.eq(high, zero)) << 4)) ^ 0xff;
}

@inline export function isCellEmpty(cell: usize): bool {
  return !v128.any_true(
    v128.or(v128.or(v128.load(cell), v128.load(cell, 16)), v128.or(v128.load(cell, 32), v128.load(cell, 48))),
  );
}

@inline export function clearCell(cell: usize): void {
  const zero = i32x4.splat(0);
  v128.store(cell, zero);
  v128.store(cell, zero, 16);
  v128.store(cell, zero, 32);
  v128.store(cell, zero, 48);
}

@inline function accumulate(sums: v128, products: v128, shiftedPrime: v128): v128 {
  const total = i64x2.add(sums, products);
  return i32x4.min_u(total, i32x4.sub(total, shiftedPrime));
}

/** Adds a sparse row, times a factor for each lane, to the cells. All lanes have the same prime. */
export function addRow(cells: usize, columns: usize, coefficients: usize, count: i32, low: v128, high: v128): void {
  const bound = v128.load(shiftedPrimes);
  for (const end = columns + 4 * count; columns < end; columns += 4, coefficients += 4) {
    const cell = cells + load<u32>(columns) * CELL_BYTES;
    const value = v128.load32_splat(coefficients);
    v128.store(cell, accumulate(v128.load(cell), i64x2.extmul_low_i32x4_u(low, value), bound));
    v128.store(cell, accumulate(v128.load(cell, 16), i64x2.extmul_high_i32x4_u(low, value), bound), 16);
    v128.store(cell, accumulate(v128.load(cell, 32), i64x2.extmul_low_i32x4_u(high, value), bound), 32);
    v128.store(cell, accumulate(v128.load(cell, 48), i64x2.extmul_high_i32x4_u(high, value), bound), 48);
  }
}

/** The same for a row that has its own coefficients in each lane, and columns of 16 bits. */
export function addLaneRows(cells: usize, columns: usize, values: usize, count: i32, low: v128, high: v128): void {
  const bound0 = v128.load(shiftedPrimes);
  const bound1 = v128.load(shiftedPrimes, 16);
  const bound2 = v128.load(shiftedPrimes, 32);
  const bound3 = v128.load(shiftedPrimes, 48);
  for (const end = columns + 2 * count; columns < end; columns += 2, values += RESIDUES_BYTES) {
    const cell = cells + <u32>load<u16>(columns) * CELL_BYTES;
    const first = v128.load(values);
    const second = v128.load(values, 16);
    v128.store(cell, accumulate(v128.load(cell), i64x2.extmul_low_i32x4_u(low, first), bound0));
    v128.store(cell, accumulate(v128.load(cell, 16), i64x2.extmul_high_i32x4_u(low, first), bound1), 16);
    v128.store(cell, accumulate(v128.load(cell, 32), i64x2.extmul_low_i32x4_u(high, second), bound2), 32);
    v128.store(cell, accumulate(v128.load(cell, 48), i64x2.extmul_high_i32x4_u(high, second), bound3), 48);
  }
}

/** The same for lanes 0 to 3 alone, with cells and values of half the size. */
export function addHalfLaneRows(cells: usize, columns: usize, values: usize, count: i32, factors: v128): void {
  const bound0 = v128.load(shiftedPrimes);
  const bound1 = v128.load(shiftedPrimes, 16);
  for (const end = columns + 2 * count; columns < end; columns += 2, values += RESIDUES_BYTES / 2) {
    const cell = cells + <u32>load<u16>(columns) * (CELL_BYTES / 2);
    const own = v128.load(values);
    v128.store(cell, accumulate(v128.load(cell), i64x2.extmul_low_i32x4_u(factors, own), bound0));
    v128.store(cell, accumulate(v128.load(cell, 16), i64x2.extmul_high_i32x4_u(factors, own), bound1), 16);
  }
}

@inline function addToTwoLanes(cells: usize, column: u32, products: v128, bound: v128): void {
  const cell = cells + column * (CELL_BYTES / 4);
  v128.store(cell, accumulate(v128.load(cell), products, bound));
}

/**
 * `addLaneRows` for lanes 0 and 1 alone, with cells and values of a quarter of the size. A term is so little work that the
 * loop would take as long again, so it takes four at a time.
 */
export function addTwoLaneRows(cells: usize, columns: usize, values: usize, count: i32, factors: v128): void {
  const bound = v128.load(shiftedPrimes);
  const twice = v128.shuffle<u64>(factors, factors, 0, 0);
  const end = columns + 2 * count;
  for (; columns + 8 <= end; columns += 8, values += RESIDUES_BYTES) {
    const first = v128.load(values);
    const second = v128.load(values, 16);
    addToTwoLanes(cells, <u32>load<u16>(columns), i64x2.extmul_low_i32x4_u(twice, first), bound);
    addToTwoLanes(cells, <u32>load<u16>(columns, 2), i64x2.extmul_high_i32x4_u(twice, first), bound);
    addToTwoLanes(cells, <u32>load<u16>(columns, 4), i64x2.extmul_low_i32x4_u(twice, second), bound);
    addToTwoLanes(cells, <u32>load<u16>(columns, 6), i64x2.extmul_high_i32x4_u(twice, second), bound);
  }
  for (; columns < end; columns += 2, values += RESIDUES_BYTES / 4) {
    addToTwoLanes(cells, <u32>load<u16>(columns), i64x2.extmul_low_i32x4_u(twice, v128.load64_zero(values)), bound);
  }
}

@inline function lowProducts(first: v128, x: v128, second: v128, y: v128): v128 {
  return i64x2.add(i64x2.extmul_low_i32x4_u(first, x), i64x2.extmul_low_i32x4_u(second, y));
}

@inline function highProducts(first: v128, x: v128, second: v128, y: v128): v128 {
  return i64x2.add(i64x2.extmul_high_i32x4_u(first, x), i64x2.extmul_high_i32x4_u(second, y));
}

/** Sets the cell to the sum of a sparse row's coefficients, each times the eight values of its column. */
export function weighRow(cell: usize, values: usize, columns: usize, coefficients: usize, count: i32): void {
  const bound = v128.load(shiftedPrimes);
  let sums0 = i32x4.splat(0);
  let sums1 = sums0;
  let sums2 = sums0;
  let sums3 = sums0;
  for (const end = columns + 4 * count; columns < end; columns += 8, coefficients += 8) {
    // An odd term at the end is paired with zero times itself.
    const isPair = columns + 4 < end;
    const first = values + load<u32>(columns) * RESIDUES_BYTES;
    const second = isPair ? values + load<u32>(columns, 4) * RESIDUES_BYTES : first;
    const x = v128.load32_splat(coefficients);
    const y = isPair ? v128.load32_splat(coefficients, 4) : i32x4.splat(0);
    sums0 = accumulate(sums0, lowProducts(v128.load(first), x, v128.load(second), y), bound);
    sums1 = accumulate(sums1, highProducts(v128.load(first), x, v128.load(second), y), bound);
    sums2 = accumulate(sums2, lowProducts(v128.load(first, 16), x, v128.load(second, 16), y), bound);
    sums3 = accumulate(sums3, highProducts(v128.load(first, 16), x, v128.load(second, 16), y), bound);
  }
  v128.store(cell, sums0);
  v128.store(cell, sums1, 16);
  v128.store(cell, sums2, 32);
  v128.store(cell, sums3, 48);
}

/** Zero gives zero. */
export function invert(value: u32, prime: u32): u32 {
  let remainder = prime;
  let factor = 0;
  let nextFactor = 1;
  while (value) {
    const quotient = remainder / value;
    const nextValue = remainder - quotient * value;
    const following = factor - <i32>quotient * nextFactor;
    remainder = value;
    value = nextValue;
    factor = nextFactor;
    nextFactor = following;
  }
  return factor < 0 ? factor + prime : factor;
}
