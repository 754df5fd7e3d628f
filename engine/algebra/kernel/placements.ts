// A placement is an array of values, laid out as a row of some matrix. Columns are nearly all of a recording, and
// new pages of memory are slow to touch. So rising columns with the same high half form a run, which names that once.
//
//   placement: first value, length, runs...
//   run:       length - 1, high half, low halves...      in 16 bits each, padded to whole words

export const FIRST_VALUE = 0;
export const PLACEMENT_LENGTH = 1;
const HEADER_WORDS = 2;
const LOW_HALF = 0xffff;

/** Where the placement ends, and one more than its largest column. */
export function measure(words: Int32Array, start: number): { end: number; width: number } {
  let end = start + HEADER_WORDS;
  let width = 0;
  for (let left = words[start + PLACEMENT_LENGTH]; left > 0; ) {
    const header = words[end];
    const lastIndex = header & LOW_HALF;
    end += 2 + (lastIndex >> 1);
    const lastLow = (words[end - 1] >> (16 * (lastIndex & 1))) & LOW_HALF;
    width = Math.max(width, (header & ~LOW_HALF) + lastLow + 1);
    left -= lastIndex + 1;
  }
  return { end, width };
}
