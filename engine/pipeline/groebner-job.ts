import { PrimeField } from "../algebra/arithmetic/prime-field.ts";
import { Random } from "../algebra/arithmetic/random.ts";
import type { PackedBasis } from "../algebra/groebner/basis-text.ts";
import { flattenModulo } from "../algebra/groebner/flatten.ts";
import { hashWords, packSupport, packWords } from "../algebra/groebner/packing.ts";
import { flatBasis } from "../algebra/kernel/compute.ts";
import { ExponentOverflow } from "../algebra/kernel/instance.ts";
import { InputError } from "../errors.ts";
import type { Job, JobContext, Task } from "../executor.ts";
import { type PolynomialSystem, readSystem } from "../formats/msolve.ts";

export interface GroebnerRequest {
  /** A system in msolve's format. */
  readonly text: string;
  readonly seed: number;
}

/** A search takes an overflow as a cue to try another way. A system that the user gave has no other. */
export function refuseOverflow(error: unknown): never {
  throw error instanceof ExponentOverflow ? new InputError("unsupported", error.message) : error;
}

/** The characteristic is a prime. */
export const modularBasisTask: Task<string, PackedBasis> = {
  kind: "modular-basis",
  run(text) {
    const { variables, characteristic, polynomials } = readSystem(text);
    const basis = flatBasis(flattenModulo(polynomials, variables, new PrimeField(characteristic)), characteristic);
    return { variables, characteristic, support: packSupport(basis), coefficients: packWords(basis.coefficients) };
  },
};

/** With the same primes for every system, one whose numbers are made from them would mislead the lift every time. */
function seedOfPrimes(text: string, seed: number): number {
  return hashWords(new TextEncoder().encode(text), new Random(seed).seed());
}

async function basisOverQ(
  { variables, polynomials }: PolynomialSystem,
  seed: number,
  { executor }: JobContext<PackedBasis>,
): Promise<PackedBasis> {
  const { basisOverRationals } = await import("../algebra/groebner/over-rationals.ts");
  const { support, coefficients } = await basisOverRationals(polynomials, { variables, seed }, executor);
  return { variables, characteristic: 0, support, coefficients };
}

export const groebnerJob: Job<GroebnerRequest, PackedBasis> = {
  kind: "groebner",
  async run({ text, seed }, context) {
    context.progress("reading the system");
    const system = readSystem(text);
    context.progress("computing the Gröbner basis");
    if (system.characteristic === 0) return basisOverQ(system, seedOfPrimes(text, seed), context).catch(refuseOverflow);
    return (await context.executor.map(modularBasisTask, [text]).catch(refuseOverflow))[0];
  },
};
