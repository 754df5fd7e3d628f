// A recording is a straight-line program on one array of values, which starts with the input's coefficients.
//
//   step: source, result, makes monic?, pivot count, vanishing count, pivots..., vanishing columns...
//
// A step loads its source and eliminates the first column of each pivot; then the vanishing columns must be zero,
// and the result takes the rest. Sources, results and pivots are offsets of placements (placements.ts) in the step's
// section.

export const STEP_RESULT = 1;
const STEP_PIVOT_COUNT = 3;
const STEP_VANISHING_COUNT = 4;
export const STEP_HEADER = 5;

/** The steps of one or more matrices, and the placements that they use. */
export interface Section {
  readonly steps: Int32Array;
  readonly placements: Int32Array;
}

export interface ReplayProgram {
  /** The kernel holds one at a time, since a whole program can take hundreds of megabytes in each thread. */
  readonly sections: readonly Section[];
  readonly inputCount: number;
  readonly valueCount: number;
  readonly columnCount: number;
  /** How many terms one run adds up. */
  readonly work: number;
  readonly results: readonly { readonly offset: number; readonly length: number }[];
}

export const pivotsEnd = (steps: Int32Array, start: number) => start + STEP_HEADER + steps[start + STEP_PIVOT_COUNT];
export const stepEnd = (steps: Int32Array, start: number) =>
  pivotsEnd(steps, start) + steps[start + STEP_VANISHING_COUNT];

export const wordsIn = ({ steps, placements }: Section) => steps.length + placements.length;
export const mostWordsIn = (sections: readonly Section[]) =>
  sections.reduce((most, section) => Math.max(most, wordsIn(section)), 0);

/** Makes an array of so many words. */
export type Allocator = (length: number) => Int32Array;
export const plainWords: Allocator = (length) => new Int32Array(length);

export function copyOf(words: Int32Array, allocate: Allocator): Int32Array {
  const copy = allocate(words.length);
  copy.set(words);
  return copy;
}

export function copySection({ steps, placements }: Section, allocate: Allocator): Section {
  return { steps: copyOf(steps, allocate), placements: copyOf(placements, allocate) };
}
