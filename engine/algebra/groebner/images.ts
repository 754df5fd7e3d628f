// The bases of a system with integer coefficients modulo primes, as tasks.

import type { Task } from "../../executor.ts";
import { PrimeField } from "../arithmetic/prime-field.ts";
import { flatBasis } from "../kernel/compute.ts";
import type { FlatSupport, FlatSystem, KernelOptions } from "../kernel/system.ts";
import { type PackedSupport, packSupport, packWords, unpackSupport } from "./packing.ts";
import { learnBasis, type Trace } from "./trace.ts";

export interface IntegerSystem {
  readonly support: PackedSupport;
  /** In hexadecimal, with a sign. */
  readonly coefficients: readonly string[];
  readonly options: KernelOptions;
}

export interface ImagesInput {
  readonly system: IntegerSystem;
  /** The basis is computed in full modulo this prime. */
  readonly prime: number;
  /** That computation is replayed modulo these. */
  readonly replayPrimes: readonly number[];
}

export interface Images {
  /** Equal for equal supports. */
  readonly fingerprint: number;
  /** Only where nothing was to be replayed. */
  readonly basis: { readonly support: PackedSupport; readonly coefficients: string } | null;
  /** The packed coefficients for each replayed prime, or null for an unlucky one. */
  readonly replays: readonly (string | null)[];
}

/** The rounds of one reconstruction replay one trace, so a thread keeps the last that it learned. */
let remembered: { readonly key: string; readonly trace: Trace } | undefined;

function fingerprintOf({ starts, monomials, exponents }: FlatSupport): number {
  let hash = 0;
  for (const words of [starts, monomials, exponents]) {
    for (let index = 0; index < words.length; index++)
      hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + words[index] + 1;
  }
  return hash | 0;
}

export const imagesTask: Task<ImagesInput, Images> = {
  kind: "modular-images",
  run({ system, prime, replayPrimes }) {
    const support = unpackSupport(system.support);
    const integers = system.coefficients.map(
      (text) => BigInt(`0x${text.replace("-", "")}`) * (text[0] === "-" ? -1n : 1n),
    );
    const modulo = (modulus: number): FlatSystem => {
      const field = new PrimeField(modulus);
      return { ...support, coefficients: Int32Array.from(integers, (integer) => field.fromInteger(integer)) };
    };
    if (replayPrimes.length === 0) {
      const result = flatBasis(modulo(prime), prime, system.options);
      const basis = { support: packSupport(result), coefficients: packWords(result.coefficients) };
      return { fingerprint: fingerprintOf(result), basis, replays: [] };
    }
    const key = JSON.stringify([system, prime]);
    if (remembered?.key !== key) remembered = { key, trace: learnBasis(modulo(prime), prime, system.options) };
    const { trace } = remembered;
    const inputs = replayPrimes.map((replayPrime) => modulo(replayPrime).coefficients);
    const replays = trace.replay(replayPrimes, inputs).map((coefficients) => coefficients && packWords(coefficients));
    return { fingerprint: fingerprintOf(trace.result), basis: null, replays };
  },
};
