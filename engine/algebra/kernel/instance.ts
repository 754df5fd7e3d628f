import { WorkLimitExceeded } from "../../errors.ts";
import type { Board } from "./board.ts";
import { kernelBytes } from "./generated/binary.ts";
import { KernelOutOfMemory, kernelMemoryLimit } from "./memory.ts";
import type { Section } from "./program.ts";
import { MAX_EXPONENT } from "./system.ts";

/**
 * WebAssembly memory never shrinks, so an instance that grew past both of these is left to the garbage collector.
 * A smaller one is kept, since touching a page for the first time takes far longer than filling it.
 */
const RETAINED_BYTES = 2 ** 27;
const RETAINED_SHARE_OF_LIMIT = 1 / 8;

/** A kind of work limit, so that a search can give up and try another way. */
export class ExponentOverflow extends WorkLimitExceeded {
  constructor() {
    super("a Gröbner basis");
    this.message = `the computation needs an exponent above ${MAX_EXPONENT}, or a weighted degree of 2^30`;
  }
}

/** assembly/index.ts. Addresses come back as signed words. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  begin(byteLimit: number, maxWork: number, inTeam: boolean): void;
  reserve(bytes: number): number;
  defineRing(
    prime: number,
    variables: number,
    blocks: number,
    order: number,
    wide: boolean,
    homogenize: boolean,
    record: boolean,
    mayGiveUp: boolean,
  ): void;
  loadSystem(
    count: number,
    starts: number,
    monomials: number,
    coefficients: number,
    monomialCount: number,
    exponents: number,
  ): void;
  hasRecording(): number;
  computeBasis(): void;
  computeRemainders(basisSize: number): void;
  planDivision(basisSize: number): void;
  columnCount(): number;
  recordedWork(): number;
  recordedValueCount(): number;
  recordedColumnCount(): number;
  firstValueOf(origin: number): number;
  resultRows(): number;
  resultExponents(): number;
  sweepAdjoints(
    prime: number,
    steps: number,
    stepCount: number,
    edges: number,
    series: number,
    capacity: number,
    reciprocals: number,
    root: number,
    order: number,
    adjoints: number,
    reached: number,
  ): void;
  setLanePrime(lane: number, prime: number): void;
  replay(
    laneCount: number,
    steps: number,
    stepWords: number,
    placements: number,
    values: number,
    zeroCells: number,
  ): number;
}

// TypeScript declares WebAssembly only along with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

/** What a computation may call. */
export interface Partners {
  /** Of its team. */
  readonly board?: Board;
  /** Gets each section of a recording. Its arrays are valid only during the call. */
  readonly takeSection?: (section: Section) => void;
}

let running: (Partners & { readonly kernel: Kernel }) | undefined;

const host = {
  outOfMemory() {
    throw new KernelOutOfMemory();
  },
  outOfWork() {
    throw new WorkLimitExceeded("a Gröbner basis");
  },
  exponentOverflow() {
    throw new ExponentOverflow();
  },
  takeSection: (steps: number, stepWords: number, placements: number, placementWords: number) =>
    running?.takeSection?.({
      steps: wordsAt(running.kernel, steps, stepWords),
      placements: wordsAt(running.kernel, placements, placementWords),
    }),
  claimBatch: (batch: number) => running?.board?.claim(batch),
  postBatch: (batch: number, address: number, length: number) =>
    running?.board?.post(batch, wordsAt(running.kernel, address, length)),
  readBatch: (batch: number, address: number, room: number) =>
    running?.board?.read(batch, wordsAt(running.kernel, address, room)),
};

let compiled: object | undefined;
let idle: Kernel | undefined;

/** Runs one computation on an empty heap. One that is killed takes its instance with it. */
export function withKernel<Result>(
  maxWork: number | undefined,
  compute: (kernel: Kernel) => Result,
  { board, takeSection }: Partners = {},
): Result {
  compiled ??= new WebAssembly.Module(kernelBytes());
  const kernel = idle ?? new WebAssembly.Instance(compiled, { host }).exports;
  idle = undefined;
  running = { kernel, board, takeSection };
  try {
    kernel.begin(kernelMemoryLimit(), Math.min(maxWork ?? Number.POSITIVE_INFINITY, 2 ** 62), board !== undefined);
    return compute(kernel);
  } finally {
    running = undefined;
    const mostRetained = Math.max(RETAINED_BYTES, RETAINED_SHARE_OF_LIMIT * kernelMemoryLimit());
    if (kernel.memory.buffer.byteLength <= mostRetained) idle = kernel;
  }
}

/** Valid until the memory grows. */
export function wordsAt(kernel: Kernel, address: number, count: number): Int32Array {
  return new Int32Array(kernel.memory.buffer, address >>> 0, count);
}

export function copyIn(kernel: Kernel, words: ArrayLike<number>): number {
  const address = kernel.reserve(4 * words.length);
  wordsAt(kernel, address, words.length).set(words);
  return address;
}

/** The items of a list of assembly/list.ts, in place. */
export function listItems(kernel: Kernel, list: number): Int32Array {
  const header = wordsAt(kernel, list, 2);
  return wordsAt(kernel, header[0], header[1]);
}
