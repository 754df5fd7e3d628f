// A recording is a straight-line program on arrays of coefficients, which are numbered by their origin.
//
//   step: source, result, makes monic?, pivot count, vanishing count, pivots..., vanishing columns...
//
// A step loads its source and eliminates the first column of each pivot; then the vanishing columns must be zero,
// and the result takes the rest. Sources, results and pivots are placements (placements.ts): a recording counts those
// from 0, and a program gives their offsets.

import { copyWords, type Measures, measure, type Placements } from "./placements.ts";

const STEP_RESULT = 1;
const STEP_PIVOT_COUNT = 3;
const STEP_VANISHING_COUNT = 4;
const STEP_HEADER = 5;
const LEAST_SECTION_WORDS = 2 ** 18;

export interface Recording {
  /** The inputs are the first origins. */
  readonly inputLengths: readonly number[];
  readonly placements: Placements;
  readonly steps: Int32Array;
  readonly resultOrigins: readonly number[];
}

/** Where a run of steps ends, and where the placements end that no other steps use. The next starts there. */
interface Section {
  readonly stepsEnd: number;
  readonly placementsEnd: number;
}

/** The steps that the results need. Placements hold offsets into one array of values in place of origins. */
export interface ReplayProgram {
  readonly placements: Int32Array;
  readonly steps: Int32Array;
  /** The kernel holds one at a time, since a whole program can take hundreds of megabytes in each thread. */
  readonly sections: readonly Section[];
  readonly inputCount: number;
  readonly valueCount: number;
  readonly columnCount: number;
  /** How many terms one run adds up. */
  readonly work: number;
  readonly results: readonly { readonly offset: number; readonly length: number }[];
}

function stepLength(steps: Int32Array, start: number): number {
  return STEP_HEADER + steps[start + STEP_PIVOT_COUNT] + steps[start + STEP_VANISHING_COUNT];
}

/** Where the steps start that feed the results. */
function neededSteps({ steps, inputLengths, resultOrigins }: Recording, { origins }: Measures): number[] {
  const starts: number[] = [];
  let originCount = inputLengths.length;
  for (let start = 0; start < steps.length; start += stepLength(steps, start)) {
    starts.push(start);
    originCount = Math.max(originCount, origins[steps[start + STEP_RESULT]] + 1);
  }
  const isNeeded = new Uint8Array(originCount);
  for (const origin of resultOrigins) isNeeded[origin] = 1;
  const needed: number[] = [];
  for (const start of starts.reverse()) {
    if (!isNeeded[origins[steps[start + STEP_RESULT]]]) continue;
    needed.push(start);
    isNeeded[origins[steps[start]]] = 1;
    const end = start + STEP_HEADER + steps[start + STEP_PIVOT_COUNT];
    for (let pivot = start + STEP_HEADER; pivot < end; pivot++) isNeeded[origins[steps[pivot]]] = 1;
  }
  return needed.reverse();
}

/** Makes an array of so many words. */
export type Allocator = (length: number) => Int32Array;
export const plainWords: Allocator = (length) => new Int32Array(length);

/** Keeps the steps and placements that lead to the results. */
export function linkProgram(recording: Recording, allocate = plainWords): ReplayProgram {
  const measures = measure(recording.placements);
  const needed = neededSteps(recording, measures);
  const stepWords = needed.reduce((sum, start) => sum + stepLength(recording.steps, start), 0);
  const steps = allocate(stepWords);
  const layout = new Layout(recording, measures);
  const inputCount = layout.valueCount;
  let step = 0;
  for (const start of needed) {
    steps.set(recording.steps.subarray(start, start + stepLength(recording.steps, start)), step);
    layout.relocate(steps, step);
    step += stepLength(steps, step);
  }
  const { arrays, valueCount, work } = layout;
  const sections = withoutShortOnes(layout.sections);
  const results = recording.resultOrigins.map((origin) => arrays[origin]);
  return { ...layout.copyPlacements(allocate), steps, sections, inputCount, valueCount, work, results };
}

/** A short section joins the next, so that a small program is copied only once. */
function withoutShortOnes(sections: readonly Section[]): Section[] {
  let start = 0;
  return sections.filter(({ placementsEnd }, index) => {
    if (placementsEnd - start < LEAST_SECTION_WORDS && index < sections.length - 1) return false;
    start = placementsEnd;
    return true;
  });
}

/** Gives each placement and each array its place in a program, when a step first needs it. */
class Layout {
  /** By origin. */
  readonly arrays: { offset: number; length: number }[] = [];
  readonly sections: Section[] = [];
  valueCount = 0;
  work = 0;
  private readonly recorded: Placements;
  private readonly measures: Measures;
  /** Where each placement starts in the program, or -1. */
  private readonly movedTo: Int32Array;
  private wordCount = 0;

  constructor({ placements, inputLengths }: Recording, measures: Measures) {
    this.recorded = placements;
    this.measures = measures;
    this.movedTo = new Int32Array(placements.starts.length).fill(-1);
    for (const length of inputLengths) this.arrays.push(this.newArray(length));
  }

  /** Puts offsets for the numbers of a step's placements. */
  relocate(steps: Int32Array, step: number): void {
    const { lengths } = this.measures;
    let work = lengths[steps[step]];
    steps[step] = this.place(steps[step]);
    steps[step + STEP_RESULT] = this.place(steps[step + STEP_RESULT]);
    let firstUsed = Math.min(steps[step], steps[step + STEP_RESULT]);
    const end = step + STEP_HEADER + steps[step + STEP_PIVOT_COUNT];
    for (let pivot = step + STEP_HEADER; pivot < end; pivot++) {
      work += lengths[steps[pivot]];
      steps[pivot] = this.place(steps[pivot]);
      firstUsed = Math.min(firstUsed, steps[pivot]);
    }
    this.work += work;
    // The step joins the sections whose placements it uses. So a section is about one matrix.
    while ((this.sections.at(-1)?.placementsEnd ?? 0) > firstUsed) this.sections.pop();
    this.sections.push({ stepsEnd: step + stepLength(steps, step), placementsEnd: this.wordCount });
  }

  copyPlacements(allocate: Allocator): { placements: Int32Array; columnCount: number } {
    const { arrays } = this;
    const { words, starts } = this.recorded;
    const { origins, sizes, widths } = this.measures;
    const placements = allocate(this.wordCount);
    let columnCount = 0;
    this.movedTo.forEach((to, number) => {
      if (to < 0) return;
      copyWords(words, starts[number], placements, to, sizes[number]);
      placements[to] = arrays[origins[number]].offset;
      columnCount = Math.max(columnCount, widths[number]);
    });
    return { placements, columnCount };
  }

  private place(number: number): number {
    if (this.movedTo[number] < 0) {
      const { origins, lengths, sizes } = this.measures;
      this.arrays[origins[number]] ??= this.newArray(lengths[number]);
      this.movedTo[number] = this.wordCount;
      this.wordCount += sizes[number];
    }
    return this.movedTo[number];
  }

  private newArray(length: number) {
    this.valueCount += length;
    return { offset: this.valueCount - length, length };
  }
}
