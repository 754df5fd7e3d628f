// Values on their way between tasks: in shared memory where the executor has some, and otherwise as text.
import type { Allocator } from "../kernel/program.ts";
import { startsOf } from "../kernel/system.ts";
import { packWords, type Range, selectWords, unpackWords } from "./packing.ts";

const ENCODER = new TextEncoder();

export type Parcel = string | Int32Array;

/** Its arrays are in shared memory for as long as they fit into so many bytes. */
export function sharingUpTo(bytes: number): Allocator {
  let left = bytes;
  return (length) => {
    const size = length * Int32Array.BYTES_PER_ELEMENT;
    if (size === 0 || size > left) return new Int32Array(length);
    left -= size;
    return new Int32Array(new SharedArrayBuffer(size));
  };
}

/** A browser may not know shared memory at all. */
export const isShared = ({ buffer }: Int32Array) => buffer[Symbol.toStringTag] === "SharedArrayBuffer";

export function toParcel(words: Int32Array): Parcel {
  return isShared(words) ? words : packWords(words);
}

export function fromParcel(parcel: Parcel): Int32Array {
  return typeof parcel === "string" ? unpackWords(parcel) : parcel;
}

/** Text, or its bytes in shared memory. */
export type Line = string | Uint8Array;

/** Moves lines of ASCII into shared memory, if they all fit. */
export function toLines(texts: readonly (string | null)[], sharedBytes: number): readonly (Line | null)[] {
  const starts = startsOf(texts.map((text) => text?.length ?? 0));
  const total = starts[texts.length];
  if (total === 0 || total > sharedBytes) return texts;
  const shared = new Uint8Array(new SharedArrayBuffer(total));
  return texts.map((text, index) => {
    if (text === null) return null;
    const line = shared.subarray(starts[index], starts[index + 1]);
    ENCODER.encodeInto(text, line);
    return line;
  });
}

export function bytesOf(line: Line): Uint8Array {
  return typeof line === "string" ? ENCODER.encode(line) : line;
}

interface Loan {
  readonly bytesEach: number;
  /** Gives back what these outputs have not taken. */
  end(outputs: readonly (Parcel | Line | null | undefined)[]): void;
}

/** What is left of the shared memory that a job may take. */
export class SharedRoom {
  private left: number;

  constructor(bytes = 0) {
    this.left = bytes;
  }

  /** Sets room aside for `count` equal shares. Half of it stays, for the tasks that run beside or after their takers. */
  lend(count: number, mostEach = Number.POSITIVE_INFINITY): Loan {
    const bytesEach = Math.min(mostEach, this.left / 2 / Math.max(count, 1));
    this.left -= count * bytesEach;
    return {
      bytesEach,
      end: (outputs) => {
        this.left += count * bytesEach;
        for (const value of outputs) if (value && typeof value !== "string") this.left -= value.byteLength;
      },
    };
  }
}

/** Some of a parcel's words. Cutting them out copies nothing, so the joining is left to the task that reads them. */
export type Cutting = { readonly pieces: readonly string[] } | { readonly views: readonly Int32Array[] };

export function cut(parcel: Parcel, ranges: readonly Range[]): Cutting {
  const runs: Range[] = [];
  for (const [start, end] of ranges) runs.push([runs.at(-1)?.[1] === start ? (runs.pop() as Range)[0] : start, end]);
  if (typeof parcel === "string") return { pieces: selectWords(parcel, runs) };
  return { views: runs.map(([start, end]) => parcel.subarray(start, end)) };
}

export function wordsOf(cutting: Cutting): Int32Array {
  if ("pieces" in cutting) return unpackWords(cutting.pieces.join(""));
  const starts = startsOf(cutting.views.map((view) => view.length));
  const words = new Int32Array(starts[cutting.views.length]);
  for (const [index, view] of cutting.views.entries()) words.set(view, starts[index]);
  return words;
}
