// A Gröbner basis over Q from its images modulo primes (Arnold 2003). It is confirmed at a random prime, not proved.

import type { Executor } from "../../executor.ts";
import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { Random } from "../arithmetic/random.ts";
import { splitContent } from "../arithmetic/rational.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flattenSupport } from "./flatten.ts";
import { ImageSource, type Lifting } from "./image-source.ts";
import type { BasisOptions } from "./modular.ts";
import { type PackedSupport, packSupport } from "./packing.ts";
import { type Line, SharedRoom } from "./parcel.ts";
import { Reconstruction } from "./reconstruction.ts";

/** A wrong check of the right shape would fail every fraction for ever. After so many primes, that is ruled out. */
const PATIENCE = 4096;

export interface ReconstructionOptions extends BasisOptions {
  readonly seed?: number;
}

export interface RationalBasis {
  readonly support: PackedSupport;
  /** For each polynomial, as in "1 -2/3 5". */
  readonly coefficients: readonly Line[];
}

/** Distinct random primes that divide none of the integers. */
function primeSource(seed: number, integers: readonly bigint[]): () => number {
  const random = new Random(seed);
  const used = new Set<number>();
  return () => {
    for (;;) {
      const field = randomPrimeField(random);
      if (used.has(field.prime) || integers.some((integer) => field.fromInteger(integer) === 0)) continue;
      used.add(field.prime);
      return field.prime;
    }
  };
}

/** False if a prime was unlucky, or may have been. */
async function reconstruct(source: ImageSource, fractions: Reconstruction): Promise<boolean> {
  fractions.addImages(source.firstImages);
  let isCheckConfirmed = false;
  while (!fractions.isDone) {
    if (!fractions.needsPrimes) {
      await fractions.finish();
      continue;
    }
    if (!isCheckConfirmed && fractions.images.length > PATIENCE) {
      isCheckConfirmed = await source.replaysTheCheck();
      if (!isCheckConfirmed) return false;
    }
    const coming = source.next(fractions.progress);
    fractions.startEarly();
    const images = await coming;
    if (images === null) return false;
    fractions.addImages(images);
  }
  return true;
}

/** Null if it has to start again. */
async function tryOneTrace(lifting: Lifting): Promise<RationalBasis | null> {
  const source = await ImageSource.learn(lifting);
  if (source === null) return null;
  const { support, starts, check } = source;
  const fractions = new Reconstruction(starts, check, lifting.executor, lifting.shared);
  const isDone = await reconstruct(source, fractions);
  await Promise.all([source.close(), fractions.close()]);
  return isDone ? { support, coefficients: fractions.coefficients } : null;
}

/** The reduced basis over Q, with batches of primes and of coefficients as tasks. `maxWork` is for one prime. */
export async function basisOverRationals(
  polynomials: readonly Polynomial[],
  options: ReconstructionOptions,
  executor: Executor,
): Promise<RationalBasis> {
  const { variables, seed = 1, blocks, weights, maxWork, homogenize } = options;
  const integers = polynomials.flatMap((polynomial) => splitContent(polynomial.coefficients).integers);
  const system = {
    support: packSupport(flattenSupport(polynomials, variables)),
    coefficients: integers.map((integer) => integer.toString(16)),
    options: { blocks, weights, maxWork, homogenize },
  };
  const lifting = {
    system,
    nextPrime: primeSource(seed, integers),
    executor,
    shared: new SharedRoom(executor.sharedBytes),
  };
  for (;;) {
    const basis = await tryOneTrace(lifting);
    if (basis) return basis;
  }
}
