// The same words of many parcels. Cutting them out copies nothing, so the joining is left to the task that reads them.
import { startsOf } from "../kernel/system.ts";
import { type Range, selectWords, unpackWords } from "./packing.ts";
import type { Parcel } from "./parcel.ts";

/** Parcels in one block of shared memory. A view for each would take longer to send than to read. */
interface Block {
  readonly words: Int32Array;
  readonly starts: number[];
}

/** Of a parcel that is text, only the pieces that are wanted. */
type Source = Block | { readonly pieces: readonly string[] };

export interface Cutting {
  readonly ranges: readonly Range[];
  readonly sources: readonly Source[];
}

function joinNeighbours(ranges: readonly Range[]): Range[] {
  const runs: Range[] = [];
  for (const [start, end] of ranges) runs.push([runs.at(-1)?.[1] === start ? (runs.pop() as Range)[0] : start, end]);
  return runs;
}

export function cut(parcels: readonly Parcel[], wanted: readonly Range[]): Cutting {
  const ranges = joinNeighbours(wanted);
  const sources: Source[] = [];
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

function partsOf(source: Source, ranges: readonly Range[]): Int32Array[] {
  if ("pieces" in source) return [unpackWords(source.pieces.join(""))];
  return source.starts.flatMap((start) => ranges.map(([from, to]) => source.words.subarray(start + from, start + to)));
}

/** Parcel after parcel. */
export function wordsOf({ ranges, sources }: Cutting): Int32Array {
  const parts = sources.flatMap((source) => partsOf(source, ranges));
  const starts = startsOf(parts.map((part) => part.length));
  const words = new Int32Array(starts[parts.length]);
  for (const [index, part] of parts.entries()) words.set(part, starts[index]);
  return words;
}
