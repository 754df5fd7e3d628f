// Runs a recorded program in the kernel, on several sets of coefficients at once.

import { type Kernel, withKernel, wordsAt } from "./instance.ts";
import { mostWordsIn, plainWords, type ReplayProgram, type Section } from "./program.ts";
import { checkResidues } from "./system.ts";

export const LANES = 8;
// A run in fewer lanes moves fewer bytes. Only in the fewest does each input take a little longer.
export const HALF_LANES = LANES / 2;
export const QUARTER_LANES = LANES / 4;

/** A function of its own, since V8 compiles nested loops several times over in each thread. */
function copySpaced(source: Int32Array, from: number, gap: number, target: Int32Array, to: number, count: number) {
  for (let index = 0; index < count; index++) target[to + index] = source[from + index * gap];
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
      if (coefficients) copySpaced(values, offset * width + lane, width, coefficients, start, length);
    }
    start += length;
  }
}

/** Returns what runs the program on the values in the kernel, and gives a bit for each unlucky lane. */
function load(kernel: Kernel, program: ReplayProgram, width: number, values: number): () => number {
  const cells = kernel.reserve(8 * width * program.columnCount);
  wordsAt(kernel, cells, 2 * width * program.columnCount).fill(0);
  const { sections } = program;
  const room = kernel.reserve(4 * mostWordsIn(sections));
  let loaded: Section | undefined;
  return () =>
    sections.reduce((unlucky, section) => {
      const { steps, placements } = section;
      const firstPlacement = room + 4 * steps.length;
      if (section !== loaded) {
        wordsAt(kernel, room, steps.length).set(steps);
        wordsAt(kernel, firstPlacement, placements.length).set(placements);
        loaded = section;
      }
      return unlucky | kernel.replay(width, room, steps.length, firstPlacement, values, cells);
    }, 0);
}

/** For each input, with its own prime: the results' coefficients end to end, or null if it left the recorded path. */
export function runProgram(
  program: ReplayProgram,
  primes: readonly number[],
  inputs: readonly ArrayLike<number>[],
  allocate = plainWords,
): (Int32Array | null)[] {
  for (const [index, input] of inputs.entries()) checkResidues(input, program.inputCount, primes[index]);
  const width = [QUARTER_LANES, HALF_LANES].find((lanes) => inputs.length <= lanes) ?? LANES;
  return withKernel(undefined, (kernel) => {
    const valuesAddress = kernel.reserve(4 * width * program.valueCount);
    const run = load(kernel, program, width, valuesAddress);
    const values = wordsAt(kernel, valuesAddress, width * program.valueCount);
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
      const unlucky = run();
      const lanes = Array.from({ length: count }, (_, lane) => ((unlucky >> lane) & 1 ? null : allocate(termCount)));
      readLanes(values, width, lanes, program);
      outputs.push(...lanes);
    }
    return outputs;
  });
}
