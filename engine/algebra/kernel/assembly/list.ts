import { acquireBlock, allocate, blockSize, releaseBlock } from "./heap";

/** A growable array of numbers or of pointers. */
@unmanaged
export class List<T> {
  data: usize;
  length: i32;
  private bytes: usize;

  static create<T>(): List<T> {
    const list = changetype<List<T>>(allocate(offsetof<List<T>>()));
    list.data = 0;
    list.length = 0;
    list.bytes = 0;
    return list;
  }

  @inline get(index: i32): T {
    return load<T>(this.data + <usize>index * sizeof<T>());
  }

  @inline set(index: i32, value: T): void {
    store<T>(this.data + <usize>index * sizeof<T>(), value);
  }

  @inline push(value: T): void {
    if (<usize>this.length * sizeof<T>() === this.bytes) this.reserve(<u64>this.length + 1);
    this.set(this.length++, value);
  }

  /** Makes room for `count` items in all. `data` may move. */
  reserve(count: u64): void {
    if (count * sizeof<T>() <= <u64>this.bytes) return;
    const size = blockSize(count * sizeof<T>());
    const block = acquireBlock(size);
    memory.copy(block, this.data, <usize>this.length * sizeof<T>());
    if (this.data) releaseBlock(this.data, this.bytes);
    this.data = block;
    this.bytes = <usize>size;
  }

  /** Replaces the content by `count` zeros. */
  reset(count: u64): void {
    this.length = 0;
    this.reserve(count);
    this.length = <i32>count;
    memory.fill(this.data, 0, <usize>count * sizeof<T>());
  }

  /** A stable merge sort. */
  sort(precedes: (a: T, b: T) => bool): void {
    const count = this.length;
    if (count < 2) return;
    const size = blockSize(<u64>count * sizeof<T>());
    const spare = acquireBlock(size);
    let from = this.data;
    let to = spare;
    for (let run = 1; run < count; run <<= 1) {
      for (let start = 0; start < count; start += 2 * run) {
        merge<T>(from, to, start, min(start + run, count), min(start + 2 * run, count), precedes);
      }
      const merged = to;
      to = from;
      from = merged;
    }
    if (from === spare) memory.copy(this.data, spare, <usize>count * sizeof<T>());
    releaseBlock(spare, size);
  }
}

function merge<T>(from: usize, to: usize, start: i32, middle: i32, end: i32, precedes: (a: T, b: T) => bool): void {
  let left = start;
  let right = middle;
  for (let next = start; next < end; next++) {
    const takeRight =
      left === middle ||
      (right < end && precedes(load<T>(from + right * sizeof<T>()), load<T>(from + left * sizeof<T>())));
    store<T>(to + next * sizeof<T>(), load<T>(from + (takeRight ? right++ : left++) * sizeof<T>()));
  }
}
