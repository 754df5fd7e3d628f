import { recordBasis } from "../kernel/compute.ts";
import type { ReplayProgram } from "../kernel/program.ts";
import { prunedCopy } from "../kernel/pruning.ts";
import { runProgram } from "../kernel/replay.ts";
import { type FlatSystem, type KernelOptions, selectPolynomials } from "../kernel/system.ts";

/**
 * One computation, to be repeated on the same support with other coefficients or primes. A replay skips whatever
 * reduced to zero, so it holds where the learning point was generic. If all replays fail, that point was not.
 */
export class Trace {
  /** What the learning run gave. Replays give coefficients for its terms. */
  readonly result: FlatSystem;
  private readonly recording: ReplayProgram;
  private program: ReplayProgram | undefined;

  constructor(result: FlatSystem, recording: ReplayProgram) {
    this.result = result;
    this.recording = recording;
  }

  /** A trace for only these polynomials of the result, without the rows that do not feed them. */
  select(indices: readonly number[]): Trace {
    const results = indices.map((index) => this.recording.results[index]);
    return new Trace(selectPolynomials(this.result, indices), { ...this.recording, results });
  }

  /**
   * Takes one prime, or one for each set of coefficients. Four sets cost as much as one, and eight nearly twice that.
   * Null marks an unlucky set: it lost a leading term, or has a term that the learning run had not.
   */
  replay(primes: number | readonly number[], coefficientSets: readonly ArrayLike<number>[]): (Int32Array | null)[] {
    this.program ??= prunedCopy(this.recording);
    const primeOfEach = typeof primes === "number" ? coefficientSets.map(() => primes) : primes;
    return runProgram(this.program, primeOfEach, coefficientSets);
  }
}

/** The result is the reduced monic basis, by ascending leading monomial and with leading terms first. */
export function learnBasis(system: FlatSystem, prime: number, options: KernelOptions = {}): Trace {
  const { result, program } = recordBasis(system, prime, options);
  return new Trace(result, program);
}
