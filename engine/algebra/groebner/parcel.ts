// Values on their way between tasks: in shared memory where the executor has some, and otherwise as text.
import type { Allocator } from "../kernel/program.ts";
import { startsOf } from "../kernel/system.ts";
import { packWords, unpackWords } from "./packing.ts";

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

/** The same, but all arrays lie in one block of so many bytes. Each block makes a message slower to send. */
export function carvingUpTo(bytes: number): Allocator {
  let rest = sharingUpTo(bytes)(Math.floor(bytes / Int32Array.BYTES_PER_ELEMENT));
  return (length) => {
    if (length > rest.length) return new Int32Array(length);
    const words = rest.subarray(0, length);
    rest = rest.subarray(length);
    return words;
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

type Outputs = readonly (Parcel | Line | null | undefined)[];

/** A view keeps its whole block alive, and several views may have one block. */
export function sharedBytesOf(outputs: Outputs): number {
  const blocks = new Set(outputs.flatMap((value) => (value && typeof value !== "string" ? [value.buffer] : [])));
  return [...blocks].reduce((sum, block) => sum + block.byteLength, 0);
}

interface Loan {
  readonly bytesEach: number;
  /** Gives back what these outputs have not taken. */
  end(outputs: Outputs): void;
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
        this.left += count * bytesEach - sharedBytesOf(outputs);
      },
    };
  }
}
