// A recording is a straight-line program on arrays of coefficients, which are numbered by their origin.
//
//   placement: origin, length, columns...       the array, laid out as a row of some matrix
//   step:      source, result, makes monic?, pivot count, vanishing count, pivots..., vanishing columns...
//
// A step loads its source and eliminates the first column of each pivot; then the vanishing columns must be zero,
// and the result takes the rest. Sources, results and pivots are offsets of placements.

import { copyIn, withKernel, wordsAt } from "./instance.ts";
import { checkResidues } from "./system.ts";

export const LANES = 8;

const STEP_RESULT = 1;
const STEP_PIVOT_COUNT = 3;
const STEP_VANISHING_COUNT = 4;
const STEP_HEADER = 5;

export interface Recording {
  /** The inputs are the first origins. */
  readonly inputLengths: readonly number[];
  readonly placements: Int32Array;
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
  readonly results: readonly { readonly offset: number; readonly length: number }[];
}

function stepLength(steps: Int32Array, start: number): number {
  return STEP_HEADER + steps[start + STEP_PIVOT_COUNT] + steps[start + STEP_VANISHING_COUNT];
}

/** Where the steps start that feed these origins. */
function neededSteps({ placements, steps, inputLengths }: Recording, wanted: readonly number[]): number[] {
  const starts: number[] = [];
  let originCount = inputLengths.length;
  for (let start = 0; start < steps.length; start += stepLength(steps, start)) {
    starts.push(start);
    originCount = Math.max(originCount, placements[steps[start + STEP_RESULT]] + 1);
  }
  const isNeeded = new Uint8Array(originCount);
  for (const origin of wanted) isNeeded[origin] = 1;
  const needed: number[] = [];
  for (const start of starts.reverse()) {
    if (!isNeeded[placements[steps[start + STEP_RESULT]]]) continue;
    needed.push(start);
    isNeeded[placements[steps[start]]] = 1;
    const end = start + STEP_HEADER + steps[start + STEP_PIVOT_COUNT];
    for (let pivot = start + STEP_HEADER; pivot < end; pivot++) isNeeded[placements[steps[pivot]]] = 1;
  }
  return needed.reverse();
}

/** Keeps the steps and placements that lead to the results. */
export function linkProgram(recording: Recording): ReplayProgram {
  const wanted = recording.resultOrigins;
  const needed = neededSteps(recording, wanted);
  const steps = new Int32Array(needed.reduce((sum, start) => sum + stepLength(recording.steps, start), 0));
  const layout = new Layout(recording);
  const inputCount = layout.valueCount;
  let step = 0;
  for (const start of needed) {
    steps.set(recording.steps.subarray(start, start + stepLength(recording.steps, start)), step);
    steps[step] = layout.place(steps[step]);
    steps[step + STEP_RESULT] = layout.place(steps[step + STEP_RESULT]);
    const end = step + STEP_HEADER + steps[step + STEP_PIVOT_COUNT];
    for (let pivot = step + STEP_HEADER; pivot < end; pivot++) steps[pivot] = layout.place(steps[pivot]);
    step += stepLength(steps, step);
  }
  const results = wanted.map((origin) => layout.arrays[origin]);
  return { ...layout.copyPlacements(), steps, inputCount, valueCount: layout.valueCount, results };
}

/** Gives each placement and each array its place in a program, when a step first needs it. */
class Layout {
  /** By origin. */
  readonly arrays: { offset: number; length: number }[] = [];
  valueCount = 0;
  private readonly recorded: Int32Array;
  /** From where a placement starts in the recording, to where it starts in the program. */
  private readonly movedTo = new Map<number, number>();
  private wordCount = 0;

  constructor({ placements, inputLengths }: Recording) {
    this.recorded = placements;
    for (const length of inputLengths) this.arrays.push(this.newArray(length));
  }

  place(from: number): number {
    const known = this.movedTo.get(from);
    if (known !== undefined) return known;
    const length = this.recorded[from + 1];
    this.arrays[this.recorded[from]] ??= this.newArray(length);
    this.movedTo.set(from, this.wordCount);
    this.wordCount += 2 + length;
    return this.wordCount - 2 - length;
  }

  copyPlacements(): { placements: Int32Array; columnCount: number } {
    const { recorded, arrays } = this;
    const placements = new Int32Array(this.wordCount);
    let lastColumn = -1;
    this.movedTo.forEach((to, from) => {
      placements[to] = arrays[recorded[from]].offset;
      placements[to + 1] = recorded[from + 1];
      lastColumn = Math.max(lastColumn, copyWords(recorded, from + 2, placements, to + 2, recorded[from + 1]));
    });
    return { placements, columnCount: lastColumn + 1 };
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

function readLane(values: Int32Array, lane: number, { results }: ReplayProgram): Int32Array {
  const coefficients = new Int32Array(results.reduce((sum, { length }) => sum + length, 0));
  let next = 0;
  for (const { offset, length } of results) {
    for (let term = offset; term < offset + length; term++) coefficients[next++] = values[term * LANES + lane];
  }
  return coefficients;
}

/** For each input, with its own prime: the results' coefficients end to end, or null if it left the recorded path. */
export function runProgram(
  program: ReplayProgram,
  primes: readonly number[],
  inputs: readonly ArrayLike<number>[],
): (Int32Array | null)[] {
  for (const [index, input] of inputs.entries()) checkResidues(input, program.inputCount, primes[index]);
  return withKernel(undefined, (kernel) => {
    const steps = copyIn(kernel, program.steps);
    const placements = copyIn(kernel, program.placements);
    const cells = kernel.reserve(8 * LANES * program.columnCount);
    const valuesAddress = kernel.reserve(4 * LANES * program.valueCount);
    const values = wordsAt(kernel, valuesAddress, LANES * program.valueCount);
    wordsAt(kernel, cells, 2 * LANES * program.columnCount).fill(0);
    const outputs: (Int32Array | null)[] = [];
    for (let first = 0; first < inputs.length; first += LANES) {
      const count = Math.min(LANES, inputs.length - first);
      for (let lane = 0; lane < LANES; lane++) {
        const source = first + (lane % count);
        const input = inputs[source];
        kernel.setLanePrime(lane, primes[source]);
        for (let term = 0; term < input.length; term++) values[term * LANES + lane] = input[term];
      }
      const unlucky = kernel.replay(steps, program.steps.length, placements, valuesAddress, cells);
      for (let lane = 0; lane < count; lane++)
        outputs.push((unlucky >> lane) & 1 ? null : readLane(values, lane, program));
    }
    return outputs;
  });
}
