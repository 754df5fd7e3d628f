// A monomial is a header, its exponents in vectors of 16 bytes, and, if the order has several blocks, their degrees.
// An exponent takes one byte or two and keeps its top bit clear, so that a sum of two never carries.

import { allocate } from "./heap";
import { exponentOverflow } from "./host";
import { randomWord } from "./random";

export const HEADER: usize = 16;
const DEGREE_LIMIT: u64 = 1 << 30;

export let variableCount: i32 = 0;
/** Where the exponents end, from the start of a monomial. */
export let exponentsEnd: usize = 0;
export let monomialBytes: usize = 0;
export let blockCount: i32 = 0;
let wide: bool = false;
let weights: usize = 0;
let blockEnds: usize = 0;
let hashFactors: usize = 0;

/** `order` holds the weight of each variable, then the index at which each block ends. */
export function defineMonomials(variables: i32, blocks: i32, order: usize, twoBytes: bool): void {
  variableCount = variables;
  blockCount = blocks;
  wide = twoBytes;
  weights = order;
  blockEnds = order + 4 * variables;
  exponentsEnd = HEADER + (((max(variables, 1) << i32(wide)) + 15) & ~15);
  monomialBytes = exponentsEnd + (blocks > 1 ? (4 * blocks + 15) & ~15 : 0);
  hashFactors = allocate(4 * variables);
  for (let variable = 0; variable < variables; variable++) store<u32>(hashFactors + 4 * variable, randomWord() | 1);
}

export function weightOf(variable: i32): i32 {
  return load<i32>(weights + 4 * variable);
}

/** The first variable after the block. */
export function blockEnd(block: i32): i32 {
  return load<i32>(blockEnds + 4 * block);
}

/** Lane by lane, max(a - b, 0). */
export function excess(a: v128, b: v128): v128 {
  return wide ? i16x8.sub_sat_u(a, b) : i8x16.sub_sat_u(a, b);
}

function lanesAbove(exponents: v128, threshold: i32): u64 {
  if (wide) return <u64>i16x8.bitmask(i16x8.gt_s(exponents, i16x8.splat(<i16>threshold)));
  return <u64>i8x16.bitmask(i8x16.gt_s(exponents, i8x16.splat(<i8>threshold)));
}

@unmanaged
export class Monomial {
  /** Linear in the exponents, so that a product's is the sum of its factors'. */
  hash: u32;
  /** Weighted. */
  degree: i32;
  /** Each bit says that some exponent is above some threshold: a divisor's bits are among its multiple's. */
  mask: u64;

  static create(): Monomial {
    const monomial = allocate(monomialBytes);
    memory.fill(monomial, 0, monomialBytes);
    return changetype<Monomial>(monomial);
  }

  @inline vector(offset: usize): v128 {
    return v128.load(changetype<usize>(this) + offset);
  }

  @inline setVector(offset: usize, value: v128): void {
    v128.store(changetype<usize>(this) + offset, value);
  }

  @inline exponent(variable: i32): i32 {
    const start = changetype<usize>(this);
    return wide ? <i32>load<u16>(start + 2 * variable, HEADER) : <i32>load<u8>(start + variable, HEADER);
  }

  @inline blockDegree(block: i32): i32 {
    return blockCount > 1 ? load<i32>(changetype<usize>(this) + exponentsEnd + 4 * block) : this.degree;
  }

  setExponent(variable: i32, exponent: i32): void {
    if (wide) store<u16>(changetype<usize>(this) + 2 * variable, exponent, HEADER);
    else store<u8>(changetype<usize>(this) + variable, exponent, HEADER);
  }

  setCheckedExponent(variable: i32, exponent: i32): void {
    if (exponent > (wide ? <i32>i16.MAX_VALUE : <i32>i8.MAX_VALUE)) exponentOverflow();
    this.setExponent(variable, exponent);
  }

  copyFrom(other: Monomial): void {
    for (let offset: usize = 0; offset < monomialBytes; offset += 16) this.setVector(offset, other.vector(offset));
  }

  /** The result is no monomial, but bounds the exponents and degrees of both. */
  includeBitsOf(other: Monomial): void {
    for (let offset: usize = 0; offset < monomialBytes; offset += 16) {
      this.setVector(offset, v128.or(this.vector(offset), other.vector(offset)));
    }
  }

  /** The first variable from `start` on that occurs, or `variableCount`. */
  nextVariable(start: i32): i32 {
    const shift = i32(wide);
    let byte = <usize>(start << shift) + HEADER;
    while (byte < exponentsEnd) {
      const offset = byte & ~15;
      const occurring = i8x16.bitmask(i8x16.ne(this.vector(offset), i8x16.splat(0))) >> (<i32>byte & 15);
      if (occurring) return (<i32>(byte - HEADER) + ctz(occurring)) >> shift;
      byte = offset + 16;
    }
    return variableCount;
  }

  /** Derives the hash and the degrees from the exponents. */
  complete(): void {
    const blockDegrees = changetype<usize>(this) + exponentsEnd;
    for (let offset = exponentsEnd; offset < monomialBytes; offset += 16) this.setVector(offset, i32x4.splat(0));
    let hash: u32 = 0;
    let degree: u64 = 0;
    let block = 0;
    for (let variable = this.nextVariable(0); variable < variableCount; variable = this.nextVariable(variable + 1)) {
      const exponent = this.exponent(variable);
      const weighted = <u64>exponent * <u64>weightOf(variable);
      hash += exponent * load<u32>(hashFactors + 4 * variable);
      degree += weighted;
      if (blockCount > 1) {
        while (variable >= blockEnd(block)) block++;
        store<u32>(blockDegrees + 4 * block, load<u32>(blockDegrees + 4 * block) + <u32>weighted);
      }
    }
    if (degree >= DEGREE_LIMIT) exponentOverflow();
    this.hash = hash;
    this.degree = <i32>degree;
  }

  /** Few variables get several thresholds each, and many share bits. */
  updateMask(): void {
    const width = wide || variableCount <= 8 ? 8 : min(variableCount, 16);
    let mask: u64 = 0;
    for (let bit = 0, threshold = 0; bit < 64; threshold++) {
      for (let offset = HEADER; offset < exponentsEnd && (threshold === 0 || bit < 64); offset += 16) {
        mask |= lanesAbove(this.vector(offset), threshold) << (<u64>bit);
        bit += width;
      }
    }
    this.mask = mask;
  }

  setProduct(a: Monomial, b: Monomial): void {
    let allBits = i32x4.splat(0);
    for (let offset = HEADER; offset < monomialBytes; offset += 16) {
      const sum = i32x4.add(a.vector(offset), b.vector(offset));
      this.setVector(offset, sum);
      if (offset < exponentsEnd) allBits = v128.or(allBits, sum);
    }
    this.hash = a.hash + b.hash;
    this.degree = a.degree + b.degree;
    const topBits = wide ? i16x8.bitmask(allBits) : i8x16.bitmask(allBits);
    if (topBits || <u64>this.degree >= DEGREE_LIMIT) exponentOverflow();
    this.updateMask();
  }

  /** `b` divides `a`. Leaves the mask unset. */
  setQuotient(a: Monomial, b: Monomial): void {
    for (let offset = HEADER; offset < monomialBytes; offset += 16) {
      this.setVector(offset, i32x4.sub(a.vector(offset), b.vector(offset)));
    }
    this.hash = a.hash - b.hash;
    this.degree = a.degree - b.degree;
  }

  /** Sets the exponents alone. */
  @inline setLcm(a: Monomial, b: Monomial): void {
    for (let offset = HEADER; offset < exponentsEnd; offset += 16) {
      this.setVector(offset, i32x4.add(a.vector(offset), excess(b.vector(offset), a.vector(offset))));
    }
  }

  /** `end` is `exponentsEnd`, which the caller's loop keeps at hand. */
  @inline isProduct(a: Monomial, b: Monomial, end: usize): bool {
    let difference = v128.xor(this.vector(HEADER), i32x4.add(a.vector(HEADER), b.vector(HEADER)));
    for (let offset = HEADER + 16; offset < end; offset += 16) {
      difference = v128.or(difference, v128.xor(this.vector(offset), i32x4.add(a.vector(offset), b.vector(offset))));
    }
    return !v128.any_true(difference);
  }

  divides(multiple: Monomial): bool {
    for (let offset = HEADER; offset < exponentsEnd; offset += 16) {
      if (v128.any_true(excess(this.vector(offset), multiple.vector(offset)))) return false;
    }
    return true;
  }

  /** Block by block: the higher weighted degree wins, then the lower exponent in the last variable that differs. */
  isGreaterThan(other: Monomial): bool {
    const a = changetype<usize>(this);
    const b = changetype<usize>(other);
    if (blockCount <= 1) {
      if (this.degree !== other.degree) return this.degree > other.degree;
      for (let offset = exponentsEnd - 8; offset >= HEADER; offset -= 8) {
        if (load<u64>(a + offset) !== load<u64>(b + offset)) return load<u64>(a + offset) < load<u64>(b + offset);
      }
      return false;
    }
    let start = HEADER;
    for (let block = 0; block < blockCount; block++) {
      const lead = load<i32>(a + exponentsEnd + 4 * block) - load<i32>(b + exponentsEnd + 4 * block);
      if (lead) return lead > 0;
      const end = HEADER + <usize>(blockEnd(block) << i32(wide));
      // A word may reach back into earlier blocks, which are equal, but must not compare the header.
      for (let offset = end; offset > start; offset -= 8) {
        const shift = <u64>(8 * max(0, 8 - <i32>(offset - start)));
        const mine = load<u64>(a + offset - 8) >> shift;
        const theirs = load<u64>(b + offset - 8) >> shift;
        if (mine !== theirs) return mine < theirs;
      }
      start = end;
    }
    return false;
  }
}
