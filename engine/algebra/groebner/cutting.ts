// The same words of many parcels. Cutting them out copies nothing, so the joining is left to the task that reads them.
import { type Range, selectWords, unpackWords } from "./packing.ts";
import type { Parcel } from "./parcel.ts";

/** Parcels in one block of shared memory. A view for each would take longer to send than to read. */
interface Block {
  readonly words: Int32Array;
  readonly starts: number[];
}

export interface Cutting {
  readonly ranges: readonly Range[];
  /** Of a parcel that is text, only the pieces that are wanted. */
  readonly sources: readonly (Block | { readonly pieces: readonly string[] })[];
}

function joinNeighbours(ranges: readonly Range[]): Range[] {
  const runs: Range[] = [];
  for (const [start, end] of ranges) runs.push([runs.at(-1)?.[1] === start ? (runs.pop() as Range)[0] : start, end]);
  return runs;
}

export function cut(parcels: readonly Parcel[], wanted: readonly Range[]): Cutting {
  const ranges = joinNeighbours(wanted);
  const sources: Cutting["sources"][number][] = [];
  for (const parcel of parcels) {
    if (typeof parcel === "string") {
      sources.push({ pieces: selectWords(parcel, ranges) });
      continue;
    }
    const last = sources.at(-1);
    const start = parcel.byteOffset / Int32Array.BYTES_PER_ELEMENT;
    if (last && "words" in last && last.words.buffer === parcel.buffer) last.starts.push(start);
    else sources.push({ words: new Int32Array(parcel.buffer), starts: [start] });
  }
  return { ranges, sources };
}

/** Parcel after parcel. */
export function wordsOf({ ranges, sources }: Cutting): Int32Array {
  const parcelCount = sources.reduce((count, source) => count + ("starts" in source ? source.starts.length : 1), 0);
  const joined = new Int32Array(parcelCount * ranges.reduce((length, [from, to]) => length + to - from, 0));
  let filled = 0;
  const append = (words: Int32Array) => {
    joined.set(words, filled);
    filled += words.length;
  };
  for (const source of sources) {
    if ("pieces" in source) append(unpackWords(source.pieces.join("")));
    else
      for (const at of source.starts)
        for (const [from, to] of ranges) append(source.words.subarray(at + from, at + to));
  }
  return joined;
}
