// The bases of a system with integer coefficients modulo primes, as tasks.

import type { Task } from "../../executor.ts";
import { PrimeField } from "../arithmetic/prime-field.ts";
import { Board, type Seat } from "../kernel/board.ts";
import { flatBasis, recordBasis } from "../kernel/compute.ts";
import { type Allocator, copyOf, type ReplayProgram } from "../kernel/program.ts";
import { prune } from "../kernel/pruning.ts";
import { runProgram } from "../kernel/replay.ts";
import type { FlatSupport, FlatSystem, KernelOptions } from "../kernel/system.ts";
import { type PackedProgram, packProgram, sharedArraysOf, unpackProgram } from "./packed-program.ts";
import { hashWords, type PackedSupport, packSupport, unpackSupport } from "./packing.ts";
import { carvingUpTo, type Parcel, sharedBytesOf, sharingUpTo, toParcel } from "./parcel.ts";

export interface IntegerSystem {
  readonly support: PackedSupport;
  /** In hexadecimal, with a sign. */
  readonly coefficients: readonly string[];
  readonly options: KernelOptions;
}

/** What one task has learned modulo a prime, for all others to replay. */
export interface SharedTrace {
  readonly prime: number;
  /** How many terms a replay adds up. */
  readonly work: number;
  /** Null if it is too long to send. Each thread then learns it again. */
  readonly program: PackedProgram | null;
}

/** The output may take `sharedBytes` of shared memory. */
export type ImagesInput = { readonly system: IntegerSystem; readonly sharedBytes?: number } & (
  | { readonly wanted: "basis"; readonly prime: number }
  | { readonly wanted: "trace"; readonly prime: number; readonly mayGiveUp: boolean }
  | { readonly wanted: "image"; readonly prime: number; readonly seat?: Seat }
  | { readonly wanted: "replays"; readonly trace: SharedTrace; readonly primes: readonly number[] }
);

/** A basis's coefficients modulo a prime. */
export interface PackedImage {
  readonly prime: number;
  readonly coefficients: Parcel;
}

/** It holds what was wanted. Of a team, only the first seat gives the image. */
export interface Images {
  /** Of all but replays. It is equal for equal supports. */
  readonly fingerprint?: number;
  /** Of all but replays. */
  readonly image?: PackedImage;
  /** Of a basis. */
  readonly support?: PackedSupport;
  /** Absent if the task gave it up. */
  readonly trace?: SharedTrace;
  /** The coefficients for each prime, or null for an unlucky one. */
  readonly replays?: readonly (Parcel | null)[];
}

/** The rounds of one reconstruction replay one trace, so a thread keeps the last that it learned or unpacked. */
let remembered: { readonly key: string; readonly program: ReplayProgram } | undefined;

function fingerprintOf({ starts, monomials, exponents }: FlatSupport): number {
  return hashWords(exponents, hashWords(monomials, hashWords(starts)));
}

function imageOf(basis: FlatSystem, prime: number, allocate: Allocator): Images {
  const coefficients = toParcel(copyOf(basis.coefficients, allocate));
  return { fingerprint: fingerprintOf(basis), image: { prime, coefficients } };
}

function reducer(system: IntegerSystem): (prime: number) => FlatSystem {
  const support = unpackSupport(system.support);
  const integers = system.coefficients.map(
    (text) => BigInt(`0x${text.replace("-", "")}`) * (text[0] === "-" ? -1n : 1n),
  );
  return (prime) => {
    const field = new PrimeField(prime);
    return { ...support, coefficients: Int32Array.from(integers, (integer) => field.fromInteger(integer)) };
  };
}

const keyOf = (system: IntegerSystem, prime: number) => JSON.stringify([system, prime]);

function programOf(system: IntegerSystem, { prime, program }: SharedTrace): ReplayProgram {
  const key = keyOf(system, prime);
  if (remembered?.key !== key) {
    const whole = program
      ? unpackProgram(program)
      : prune(recordBasis(reducer(system)(prime), prime, system.options).program);
    remembered = { key, program: whole };
  }
  return remembered.program;
}

function learnTrace(system: IntegerSystem, prime: number, mayGiveUp: boolean, sharedBytes: number): Images {
  const newAllocator = () => sharingUpTo(sharedBytes);
  const recorded = recordBasis(reducer(system)(prime), prime, system.options, { newAllocator, mayGiveUp });
  if (recorded.program === null) return imageOf(recorded.result, prime, newAllocator());
  const program = prune(recorded.program, newAllocator());
  remembered = { key: keyOf(system, prime), program };
  const trace = { prime, work: program.work, program: packProgram(program) };
  const bytesLeft = sharedBytes - sharedBytesOf(sharedArraysOf(trace.program));
  return { ...imageOf(recorded.result, prime, sharingUpTo(bytesLeft)), trace };
}

export const imagesTask: Task<ImagesInput, Images> = {
  kind: "modular-images",
  foretellsMore: true,
  run(input) {
    const { system, sharedBytes = 0 } = input;
    if (input.wanted === "replays") {
      const modulo = reducer(system);
      const inputs = input.primes.map((prime) => modulo(prime).coefficients);
      const replays = runProgram(programOf(system, input.trace), input.primes, inputs, carvingUpTo(sharedBytes));
      return { replays: replays.map((words) => words && toParcel(words)) };
    }
    const { prime } = input;
    const allocate = sharingUpTo(sharedBytes);
    if (input.wanted === "trace") return learnTrace(system, prime, input.mayGiveUp, sharedBytes);
    if (input.wanted === "image") {
      const { seat } = input;
      const result = flatBasis(reducer(system)(prime), prime, system.options, seat && new Board(seat));
      return seat?.index ? {} : imageOf(result, prime, allocate);
    }
    const result = flatBasis(reducer(system)(prime), prime, system.options);
    return { ...imageOf(result, prime, allocate), support: packSupport(result) };
  },
};
