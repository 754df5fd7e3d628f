import { WorkLimitExceeded } from "../../errors.ts";
import type { Board } from "./board.ts";
import { copyIn, ExponentOverflow, type Kernel, listItems, withKernel, wordsAt } from "./instance.ts";
import { KernelOutOfMemory } from "./memory.ts";
import { type Allocator, copySection, plainWords, type ReplayProgram, type Section } from "./program.ts";
import {
  checkResidues,
  type FlatOrder,
  type FlatSupport,
  type FlatSystem,
  type KernelOptions,
  MAX_EXPONENT,
  polynomialCount,
  startsOf,
} from "./system.ts";

const MAX_ONE_BYTE_EXPONENT = 127;
const FIRST_TURN_WORK = 2 ** 20;
const TURN_GROWTH = 8;

// The words of a row of assembly/row.ts.
const ROW_LENGTH = 0;
const ROW_COEFFICIENTS = 1;
const ROW_ORIGIN = 2;
const ROW_TERMS = 4;

export interface Recorded<Program = ReplayProgram> {
  readonly result: FlatSystem;
  /** It has all steps, even those that feed no result. */
  readonly program: Program;
}

export interface RecordingOptions {
  /** Each attempt gets one, since the arrays of a failed attempt are dropped. */
  readonly newAllocator?: () => Allocator;
  /** The program is then null if a replay would save little over a fresh run. */
  readonly mayGiveUp?: boolean;
}

interface Manner {
  readonly recording?: RecordingOptions;
  readonly board?: Board;
}

type Reader<Result> = (kernel: Kernel, sections: readonly Section[]) => Result;

/** The weights, then the ends of the blocks. */
function encodeOrder(
  variableCount: number,
  { blocks = [variableCount], weights }: FlatOrder,
  homogenize: boolean,
): number[] {
  const ends = startsOf(blocks).subarray(1);
  if (blocks.some((size) => !Number.isInteger(size) || size < 0) || (ends.at(-1) ?? 0) !== variableCount) {
    throw new RangeError(`blocks of sizes ${blocks} do not hold ${variableCount} variables`);
  }
  const isWeight = (weight: number) => Number.isInteger(weight) && weight > 0 && weight < 2 ** 30;
  if (weights && (weights.length !== variableCount || !weights.every(isWeight))) {
    throw new RangeError("each variable needs a weight that is a positive integer below 2^30");
  }
  const allWeights = weights ?? new Array(variableCount).fill(1);
  return homogenize ? [...allWeights, 1, ...ends.subarray(0, -1), variableCount + 1] : [...allWeights, ...ends];
}

/** One basis is divided by again and again. */
const largestExponents = new WeakMap<Int32Array, number>();

function largestExponent({ exponents, exponentBound }: FlatSupport): number {
  let largest = exponentBound ?? largestExponents.get(exponents);
  if (largest === undefined) {
    largest = 0;
    for (let index = 0; index < exponents.length; index++) {
      if (exponents[index] !== 0) largest = Math.max(largest, exponents[index] >>> 0);
    }
    largestExponents.set(exponents, largest);
  }
  return largest;
}

function load(kernel: Kernel, system: FlatSystem): void {
  const { variableCount, starts, monomials, coefficients, exponents } = system;
  kernel.loadSystem(
    polynomialCount(system),
    copyIn(kernel, starts),
    copyIn(kernel, monomials),
    copyIn(kernel, coefficients),
    variableCount === 0 ? monomials.length : exponents.length / variableCount,
    copyIn(kernel, exponents),
  );
}

/** Exponents take one byte each if they can; the few computations that outgrow it start again with two. */
function run<Result>(
  systems: readonly FlatSystem[],
  prime: number,
  options: KernelOptions,
  { recording, board }: Manner,
  homogenize: boolean,
  compute: Reader<Result>,
): Result {
  const { variableCount } = systems[0];
  const order = encodeOrder(variableCount, options, homogenize);
  const blockCount = order.length - variableCount - Number(homogenize);
  const largest = Math.max(...systems.map(largestExponent));
  if (largest > MAX_EXPONENT) throw new ExponentOverflow();
  for (const system of systems) checkResidues(system.coefficients, system.monomials.length, prime);
  const [record, mayGiveUp] = [recording !== undefined, recording?.mayGiveUp ?? false];
  function attempt(wide: boolean, team?: Board): Result {
    const sections: Section[] = [];
    const allocate = recording?.newAllocator?.() ?? plainWords;
    return withKernel(
      options.maxWork,
      (kernel) => {
        kernel.defineRing(prime, variableCount, blockCount, copyIn(kernel, order), wide, homogenize, record, mayGiveUp);
        for (const system of systems) load(kernel, system);
        return compute(kernel, sections);
      },
      { board: team, takeSection: (section) => sections.push(copySection(section, allocate)) },
    );
  }
  if (largest > MAX_ONE_BYTE_EXPONENT) return attempt(true, board);
  try {
    return attempt(false, board);
  } catch (error) {
    // A board serves one attempt, since the next numbers its batches anew.
    if (error instanceof ExponentOverflow) return attempt(true);
    throw error;
  }
}

function readRows(kernel: Kernel): Int32Array[] {
  return Array.from(listItems(kernel, kernel.resultRows()), (address) =>
    wordsAt(kernel, address, ROW_TERMS + wordsAt(kernel, address, 1)[ROW_LENGTH]),
  );
}

/** The columns of all rows, end to end. */
function joinTerms(rows: readonly Int32Array[]): { starts: Int32Array; terms: Int32Array } {
  const starts = startsOf(rows.map((row) => row[ROW_LENGTH]));
  const terms = new Int32Array(starts[rows.length]);
  for (const [index, row] of rows.entries()) terms.set(row.subarray(ROW_TERMS), starts[index]);
  return { starts, terms };
}

function readResult(kernel: Kernel, variableCount: number): FlatSystem {
  const exponents = listItems(kernel, kernel.resultExponents()).slice();
  const rows = readRows(kernel);
  const { starts, terms: monomials } = joinTerms(rows);
  const coefficients = new Int32Array(monomials.length);
  for (const [index, row] of rows.entries()) {
    coefficients.set(wordsAt(kernel, row[ROW_COEFFICIENTS], row[ROW_LENGTH]), starts[index]);
  }
  return { variableCount, starts, monomials, exponents, coefficients };
}

function readProgram(kernel: Kernel, sections: readonly Section[], input: FlatSupport): ReplayProgram {
  return {
    sections,
    inputCount: input.monomials.length,
    valueCount: kernel.recordedValueCount(),
    columnCount: kernel.recordedColumnCount(),
    work: kernel.recordedWork(),
    results: readRows(kernel).map((row) => ({ offset: kernel.firstValueOf(row[ROW_ORIGIN]), length: row[ROW_LENGTH] })),
  };
}

/**
 * With several blocks, degrees can run away even on three small polynomials, unless they are homogeneous. But
 * homogenizing spoils a system that is nearly a basis already. So the two ways take turns of growing length.
 */
function eitherWay<Result>(options: KernelOptions, attempt: (homogenize: boolean, maxWork?: number) => Result): Result {
  const isGraded = (options.blocks ?? []).filter((size) => size > 0).length <= 1;
  if (isGraded || options.homogenize !== undefined) return attempt(options.homogenize ?? false, options.maxWork);
  let left = options.maxWork ?? Number.POSITIVE_INFINITY;
  for (let turn = FIRST_TURN_WORK; ; turn *= TURN_GROWTH) {
    for (const homogenize of [true, false]) {
      const work = Math.min(homogenize ? turn : turn / 4, homogenize ? 0.8 * left : left);
      try {
        return attempt(homogenize, work);
      } catch (error) {
        left -= work;
        if (error instanceof ExponentOverflow || error instanceof KernelOutOfMemory) return attempt(!homogenize, left);
        if (!(error instanceof WorkLimitExceeded) || left <= 0) throw error;
      }
    }
  }
}

function computeBasis<Result>(
  system: FlatSystem,
  prime: number,
  options: KernelOptions,
  manner: Manner,
  read: Reader<Result>,
): Result {
  return eitherWay(options, (homogenize, maxWork) => {
    // Teammates would not all reach a limit at the same step.
    const board = maxWork === undefined ? manner.board : undefined;
    return run([system], prime, { ...options, maxWork }, { ...manner, board }, homogenize, (kernel, sections) => {
      kernel.computeBasis();
      return read(kernel, sections);
    });
  });
}

/**
 * The reduced monic Gröbner basis, by ascending leading monomial. That of the zero ideal is empty.
 * Threads that make the same call at the same time share its linear algebra, if they share a `board`.
 */
export function flatBasis(system: FlatSystem, prime: number, options: KernelOptions = {}, board?: Board): FlatSystem {
  return computeBasis(system, prime, options, { board }, (kernel) => readResult(kernel, system.variableCount));
}

/** The basis, and a program that repeats its computation with other coefficients. */
export function recordBasis(system: FlatSystem, prime: number, options: KernelOptions): Recorded;
export function recordBasis(
  system: FlatSystem,
  prime: number,
  options: KernelOptions,
  recording: RecordingOptions,
): Recorded<ReplayProgram | null>;
export function recordBasis(system: FlatSystem, prime: number, options: KernelOptions, recording = {}) {
  return computeBasis(system, prime, options, { recording }, (kernel, sections) => ({
    program: kernel.hasRecording() ? readProgram(kernel, sections, system) : null,
    result: readResult(kernel, system.variableCount),
  }));
}

/** Normal forms. The basis is monic and has its leading terms first. */
export function flatRemainders(
  basis: FlatSystem,
  dividends: FlatSystem,
  prime: number,
  options: KernelOptions = {},
): FlatSystem {
  return run([basis, dividends], prime, options, {}, false, (kernel) => {
    kernel.computeRemainders(polynomialCount(basis));
    return readResult(kernel, basis.variableCount);
  });
}

/** The shape of a division, which holds for all coefficients. */
export interface DivisionPlan {
  readonly columnCount: number;
  /** The columns of each dividend's terms. */
  readonly dividends: readonly Int32Array[];
  /** The multiples of basis elements to take away, in this order. */
  readonly reducers: readonly { readonly element: number; readonly columns: Int32Array }[];
}

export function planDivision(basis: FlatSupport, dividends: FlatSupport, options: KernelOptions): DivisionPlan {
  const systems = [basis, dividends].map((support) => ({
    ...support,
    coefficients: new Int32Array(support.monomials.length),
  }));
  return run(systems, 2, options, {}, false, (kernel) => {
    kernel.planDivision(polynomialCount(basis));
    const matrix = readRows(kernel);
    const { starts, terms } = joinTerms(matrix);
    const rows = matrix.map((row, index) => ({
      element: row[ROW_ORIGIN],
      columns: terms.subarray(starts[index], starts[index + 1]),
    }));
    const dividendRows = rows.splice(0, polynomialCount(dividends));
    return { columnCount: kernel.columnCount(), dividends: dividendRows.map((row) => row.columns), reducers: rows };
  });
}
