// All memory belongs to one computation, and `resetHeap` forgets it: nothing leaks, and nothing survives a kill.

import { outOfMemory } from "./host";

const CACHE_LINE: u64 = 64;
const PAGE_BITS: u64 = 16;
const SCRATCH_CHUNK: u64 = 1 << 18;
const SCRATCH_HEADER: usize = 16;

/** The first free block of each size 2^k. */
const freeBlocks = memory.data(4 * 33);
let top: u64 = 0;
let limit: u64 = 0;

let scratchChunk: usize = 0;
let scratchTop: usize = 0;
let scratchEnd: usize = 0;

export function resetHeap(byteLimit: f64): void {
  top = <u64>__heap_base;
  limit = <u64>byteLimit;
  memory.fill(freeBlocks, 0, 4 * 33);
  scratchChunk = scratchTop = scratchEnd = 0;
}

function claim(bytes: u64, alignment: u64): usize {
  const start = (top + alignment - 1) & ~(alignment - 1);
  top = start + bytes;
  if (top > limit) outOfMemory();
  const pages = memory.size();
  const missing = <i32>((top + 0xffff) >> PAGE_BITS) - pages;
  if (missing > 0) {
    // Growing is slow, and pages cost nothing until they are touched.
    const generous = max(missing, min(pages, <i32>(limit >> PAGE_BITS) - pages));
    if (memory.grow(generous) < 0 && memory.grow(missing) < 0) outOfMemory();
  }
  return <usize>start;
}

/** Uninitialized memory that lasts as long as the computation. */
export function allocate(bytes: u64): usize {
  return claim(bytes, 16);
}

/** What the host keeps for this computation counts against its limit. */
export function chargeHostBytes(bytes: u64): void {
  if (top + bytes > limit) outOfMemory();
  limit -= bytes;
}

export function blockSize(bytes: u64): u64 {
  return (<u64>1) << (64 - clz(max(bytes, CACHE_LINE) - 1));
}

/** Uninitialized memory that can be given back. `size` comes from `blockSize`. */
export function acquireBlock(size: u64): usize {
  if (size > limit) outOfMemory();
  const head = freeBlocks + 4 * <usize>ctz(size);
  const block = load<usize>(head);
  if (!block) return claim(size, CACHE_LINE);
  store<usize>(head, load<usize>(block));
  return block;
}

export function releaseBlock(block: usize, size: u64): void {
  const head = freeBlocks + 4 * <usize>ctz(size);
  store<usize>(block, load<usize>(head));
  store<usize>(head, block);
}

function addScratchChunk(bytes: u64): void {
  const size = blockSize(max(bytes + SCRATCH_HEADER, SCRATCH_CHUNK));
  const chunk = acquireBlock(size);
  store<usize>(chunk, scratchChunk);
  store<u64>(chunk, size, 8);
  scratchChunk = chunk;
  scratchTop = chunk + SCRATCH_HEADER;
  scratchEnd = chunk + <usize>size;
}

/** Uninitialized memory that lasts as long as the current matrix. */
export function allocateScratch(bytes: u64): usize {
  const padded = (bytes + 15) & ~15;
  if (padded > <u64>(scratchEnd - scratchTop)) addScratchChunk(padded);
  const start = scratchTop;
  scratchTop += <usize>padded;
  return start;
}

export function releaseScratch(): void {
  while (scratchChunk) {
    const previous = load<usize>(scratchChunk);
    releaseBlock(scratchChunk, load<u64>(scratchChunk, 8));
    scratchChunk = previous;
  }
  scratchTop = scratchEnd = 0;
}
