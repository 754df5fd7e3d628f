// A placement is an array of coefficients, laid out as a row of some matrix. Columns are nearly all of a recording, and
// new pages of memory are slow to touch. So rising columns with the same high half form a run, which names that once.
//
//   placement: origin, length, runs...
//   run:       length - 1, high half, low halves...      in 16 bits each, padded to whole words

import { startsOf } from "./system.ts";

const HEADER_WORDS = 2;
const LOW_HALF = 0xffff;

/** Placement i starts at `words[starts[i]]`. Other data may lie between them. */
export interface Placements {
  readonly words: Int32Array;
  readonly starts: Int32Array;
}

/** By number. The placements themselves lie megabytes apart, and steps name each many times. */
export interface Measures {
  readonly origins: Int32Array;
  readonly lengths: Int32Array;
  /** In words. */
  readonly sizes: Int32Array;
  /** One more than the largest column. */
  readonly widths: Int32Array;
}

export function measure({ words, starts }: Placements): Measures {
  const [origins, lengths, sizes, widths] = Array.from({ length: 4 }, () => new Int32Array(starts.length));
  for (let number = 0; number < starts.length; number++) {
    const start = starts[number];
    origins[number] = words[start];
    lengths[number] = words[start + 1];
    let end = start + HEADER_WORDS;
    for (let left = lengths[number]; left > 0; ) {
      const header = words[end];
      const lastIndex = header & LOW_HALF;
      end += 2 + (lastIndex >> 1);
      const lastLow = (words[end - 1] >> (16 * (lastIndex & 1))) & LOW_HALF;
      widths[number] = Math.max(widths[number], (header & ~LOW_HALF) + lastLow + 1);
      left -= lastIndex + 1;
    }
    sizes[number] = end - start;
  }
  return { origins, lengths, sizes, widths };
}

/** A view would take longer to make than a short copy. */
export function copyWords(source: Int32Array, from: number, target: Int32Array, to: number, count: number): void {
  for (let index = 0; index < count; index++) target[to + index] = source[from + index];
}

/** A copy with nothing between the placements. */
export function compacted(placements: Placements): Placements {
  const { words, starts } = placements;
  const { sizes } = measure(placements);
  const moved = startsOf(sizes);
  const copy = new Int32Array(moved[sizes.length]);
  for (let number = 0; number < sizes.length; number++)
    copyWords(words, starts[number], copy, moved[number], sizes[number]);
  return { words: copy, starts: moved.subarray(0, -1) };
}
