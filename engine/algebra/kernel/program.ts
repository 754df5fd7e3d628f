// A recording is a straight-line program on arrays of coefficients, which are numbered by their origin.
//
//   placement: origin, length, columns...       the array, laid out as a row of some matrix
//   step:      source, result, makes monic?, pivot count, vanishing count, pivots..., vanishing columns...
//
// A step loads its source and eliminates the first column of each pivot; then the vanishing columns must be zero,
// and the result takes the rest. Sources, results and pivots are placements: a recording counts those from 0, and a
// program gives their offsets.

import { copyIn, withKernel, wordsAt } from "./instance.ts";
import { checkResidues, startsOf } from "./system.ts";

export const LANES = 8;
/** A run of so few inputs moves half the bytes. */
export const HALF_LANES = LANES / 2;

const STEP_RESULT = 1;
const STEP_PIVOT_COUNT = 3;
const STEP_VANISHING_COUNT = 4;
const STEP_HEADER = 5;

/** Placement i starts at `words[starts[i]]`. Other data may lie between them. */
export interface Placements {
  readonly words: Int32Array;
  readonly starts: Int32Array;
}

export interface Recording {
  /** The inputs are the first origins. */
  readonly inputLengths: readonly number[];
  readonly placements: Placements;
  readonly steps: Int32Array;
  readonly resultOrigins: readonly number[];
}

/** The steps that the results need. Placements hold offsets into one array of values in place of origins. */
export interface ReplayProgram {
  readonly placements: Int32Array;
  readonly steps: Int32Array;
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

/** The headers of a recording's placements, by number. They lie megabytes apart, and steps name each many times. */
interface Headers {
  readonly origins: Int32Array;
  readonly lengths: Int32Array;
}

function headersOf({ words, starts }: Placements): Headers {
  return { origins: starts.map((start) => words[start]), lengths: starts.map((start) => words[start + 1]) };
}

/** A copy with nothing between the placements. */
export function compacted({ words, starts }: Placements): Placements {
  const sizes = starts.map((start) => 2 + words[start + 1]);
  const moved = startsOf(sizes);
  const copy = new Int32Array(moved[sizes.length]);
  for (let number = 0; number < sizes.length; number++)
    copyWords(words, starts[number], copy, moved[number], sizes[number]);
  return { words: copy, starts: moved.subarray(0, -1) };
}

/** Where the steps start that feed the results. */
function neededSteps({ steps, inputLengths, resultOrigins }: Recording, { origins }: Headers): number[] {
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
const plainWords: Allocator = (length) => new Int32Array(length);

/** Keeps the steps and placements that lead to the results. */
export function linkProgram(recording: Recording, allocate = plainWords): ReplayProgram {
  const headers = headersOf(recording.placements);
  const needed = neededSteps(recording, headers);
  const stepWords = needed.reduce((sum, start) => sum + stepLength(recording.steps, start), 0);
  const steps = allocate(stepWords);
  const layout = new Layout(recording, headers);
  const inputCount = layout.valueCount;
  let step = 0;
  for (const start of needed) {
    steps.set(recording.steps.subarray(start, start + stepLength(recording.steps, start)), step);
    layout.relocate(steps, step);
    step += stepLength(steps, step);
  }
  const { arrays, valueCount, work } = layout;
  const results = recording.resultOrigins.map((origin) => arrays[origin]);
  return { ...layout.copyPlacements(allocate), steps, inputCount, valueCount, work, results };
}

/** Gives each placement and each array its place in a program, when a step first needs it. */
class Layout {
  /** By origin. */
  readonly arrays: { offset: number; length: number }[] = [];
  valueCount = 0;
  work = 0;
  private readonly recorded: Placements;
  private readonly headers: Headers;
  /** Where each placement starts in the program, or -1. */
  private readonly movedTo: Int32Array;
  private wordCount = 0;

  constructor({ placements, inputLengths }: Recording, headers: Headers) {
    this.recorded = placements;
    this.headers = headers;
    this.movedTo = new Int32Array(placements.starts.length).fill(-1);
    for (const length of inputLengths) this.arrays.push(this.newArray(length));
  }

  /** Puts offsets for the numbers of a step's placements. */
  relocate(steps: Int32Array, step: number): void {
    const { lengths } = this.headers;
    let work = lengths[steps[step]];
    steps[step] = this.place(steps[step]);
    steps[step + STEP_RESULT] = this.place(steps[step + STEP_RESULT]);
    const end = step + STEP_HEADER + steps[step + STEP_PIVOT_COUNT];
    for (let pivot = step + STEP_HEADER; pivot < end; pivot++) {
      work += lengths[steps[pivot]];
      steps[pivot] = this.place(steps[pivot]);
    }
    this.work += work;
  }

  copyPlacements(allocate: Allocator): { placements: Int32Array; columnCount: number } {
    const { arrays } = this;
    const { words, starts } = this.recorded;
    const { origins, lengths } = this.headers;
    const placements = allocate(this.wordCount);
    let lastColumn = -1;
    this.movedTo.forEach((to, number) => {
      if (to < 0) return;
      placements[to] = arrays[origins[number]].offset;
      placements[to + 1] = lengths[number];
      lastColumn = Math.max(lastColumn, copyWords(words, starts[number] + 2, placements, to + 2, lengths[number]));
    });
    return { placements, columnCount: lastColumn + 1 };
  }

  private place(number: number): number {
    if (this.movedTo[number] < 0) {
      const { origins, lengths } = this.headers;
      this.arrays[origins[number]] ??= this.newArray(lengths[number]);
      this.movedTo[number] = this.wordCount;
      this.wordCount += 2 + lengths[number];
    }
    return this.movedTo[number];
  }

  private newArray(length: number) {
    this.valueCount += length;
    return { offset: this.valueCount - length, length };
  }
}

/** Returns the largest of them, or -1. */
function copyWords(source: Int32Array, from: number, target: Int32Array, to: number, count: number): number {
  let largest = -1;
  for (let index = 0; index < count; index++) {
    const word = source[from + index];
    target[to + index] = word;
    if (word > largest) largest = word;
  }
  return largest;
}

/** Polynomial by polynomial, so that the values are fetched from memory once for all lanes. */
function readLanes(
  values: Int32Array,
  width: number,
  lanes: readonly (Int32Array | null)[],
  { results }: ReplayProgram,
) {
  let start = 0;
  for (const { offset, length } of results) {
    for (const [lane, coefficients] of lanes.entries()) {
      if (!coefficients) continue;
      for (let term = 0; term < length; term++) coefficients[start + term] = values[(offset + term) * width + lane];
    }
    start += length;
  }
}

/** For each input, with its own prime: the results' coefficients end to end, or null if it left the recorded path. */
export function runProgram(
  program: ReplayProgram,
  primes: readonly number[],
  inputs: readonly ArrayLike<number>[],
  allocate = plainWords,
): (Int32Array | null)[] {
  for (const [index, input] of inputs.entries()) checkResidues(input, program.inputCount, primes[index]);
  const width = inputs.length <= HALF_LANES ? HALF_LANES : LANES;
  return withKernel(undefined, (kernel) => {
    const steps = copyIn(kernel, program.steps);
    const cells = kernel.reserve(8 * width * program.columnCount);
    const valuesAddress = kernel.reserve(4 * width * program.valueCount);
    // The memory at least doubles when it grows, so the largest part comes last.
    const placements = copyIn(kernel, program.placements);
    const values = wordsAt(kernel, valuesAddress, width * program.valueCount);
    wordsAt(kernel, cells, 2 * width * program.columnCount).fill(0);
    const termCount = program.results.reduce((sum, { length }) => sum + length, 0);
    const outputs: (Int32Array | null)[] = [];
    for (let first = 0; first < inputs.length; first += width) {
      const count = Math.min(width, inputs.length - first);
      for (let lane = 0; lane < width; lane++) {
        const source = first + (lane % count);
        const input = inputs[source];
        kernel.setLanePrime(lane, primes[source]);
        for (let term = 0; term < input.length; term++) values[term * width + lane] = input[term];
      }
      const unlucky = kernel.replay(width, steps, program.steps.length, placements, valuesAddress, cells);
      const lanes = Array.from({ length: count }, (_, lane) => ((unlucky >> lane) & 1 ? null : allocate(termCount)));
      readLanes(values, width, lanes, program);
      outputs.push(...lanes);
    }
    return outputs;
  });
}
