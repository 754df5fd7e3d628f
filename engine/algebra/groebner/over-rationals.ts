// A Gröbner basis over Q from its images modulo primes (Arnold 2003). It is confirmed at a random prime, not proved.

import type { Executor } from "../../executor.ts";
import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { Random } from "../arithmetic/random.ts";
import { splitContent } from "../arithmetic/rational.ts";
import { LANES } from "../kernel/program.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flattenSupport } from "./flatten.ts";
import { type IntegerSystem, imagesTask, type SharedTrace } from "./images.ts";
import type { BasisOptions } from "./modular.ts";
import { type PackedSupport, packSupport, unpackWords } from "./packing.ts";
import { type Line, SharedRoom } from "./parcel.ts";
import { Reconstruction } from "./reconstruction.ts";

/** Most bases that are worth several threads need this many batches of primes. */
const FIRST_BATCHES = 4;
/** In the time that a fraction takes for each of its primes, a replay does about this much of its work. */
const STEPS_PER_WORD = 150;

/** A wrong image of the right shape would fail the check for ever, so an attempt takes only so many primes. */
const FIRST_PATIENCE = 4096;

export interface ReconstructionOptions extends BasisOptions {
  readonly seed?: number;
}

export interface RationalBasis {
  readonly support: PackedSupport;
  /** For each polynomial, as in "1 -2/3 5". */
  readonly coefficients: readonly Line[];
}

interface Attempt {
  readonly system: IntegerSystem;
  readonly nextPrime: () => number;
  readonly executor: Executor;
  readonly shared: SharedRoom;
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

/**
 * The primes of the next round, by task: a quarter more than there are, or as many again if threads would be idle.
 * A thread that has fractions to find is not idle, and a batch that it computed instead might not be needed.
 */
function nextBatches({ nextPrime, executor }: Attempt, trace: SharedTrace, fractions: Reconstruction): number[][] {
  const done = Math.ceil(fractions.images.length / LANES);
  const busy = Math.floor((fractions.earlyWords * STEPS_PER_WORD) / (trace.work * Math.max(1, done / 4)));
  const idle = Math.min(executor.width - busy, Math.max(done, FIRST_BATCHES));
  const count = Math.max(idle, executor.forceFanOut ? 2 : 1);
  const length = LANES * Math.max(1, Math.round(done / 4 / count));
  return Array.from({ length: count }, () => Array.from({ length }, nextPrime));
}

/** Null if most primes left the trace. */
async function imagesAt({ system, executor, shared }: Attempt, trace: SharedTrace, batches: readonly number[][]) {
  const loan = shared.lend(batches.length, Int32Array.BYTES_PER_ELEMENT * trace.termCount * batches[0].length);
  const sharedBytes = loan.bytesEach;
  const inputs = batches.map((primes) => ({ system, wanted: "replays" as const, trace, primes, sharedBytes }));
  const replays = (await executor.map(imagesTask, inputs)).flatMap(({ replays = [] }) => replays);
  loan.end(replays);
  const images = batches
    .flat()
    .flatMap((prime, at) => (replays[at] === null ? [] : [{ prime, coefficients: replays[at] }]));
  return 2 * images.length > replays.length ? images : null;
}

/**
 * Learns one trace, and computes one basis apart from it, which confirms its shape and checks every fraction.
 * Null if either prime was unlucky, or may have been.
 */
async function tryOneTrace(attempt: Attempt, patience: number): Promise<RationalBasis | null> {
  const { system, nextPrime, executor, shared } = attempt;
  const [learningPrime, checkPrime] = [nextPrime(), nextPrime()];
  const [traceLoan, basisLoan] = [shared.lend(1), shared.lend(1)];
  const [{ trace, fingerprint }, { basis, fingerprint: confirmed }] = await executor.map(imagesTask, [
    { system, wanted: "trace", prime: learningPrime, sharedBytes: traceLoan.bytesEach },
    { system, wanted: "basis", prime: checkPrime, sharedBytes: basisLoan.bytesEach },
  ]);
  traceLoan.end([trace?.program?.placements, trace?.program?.steps]);
  basisLoan.end([basis?.coefficients]);
  if (!trace || !basis || fingerprint !== confirmed) return null;

  const { support } = basis;
  const check = { prime: checkPrime, coefficients: basis.coefficients };
  const fractions = new Reconstruction(unpackWords(support.starts), check, executor, shared);
  while (!fractions.isDone) {
    if (!fractions.needsPrimes) {
      await fractions.finish();
      continue;
    }
    if (fractions.images.length > patience) return fractions.abandon();
    const coming = imagesAt(attempt, trace, nextBatches(attempt, trace, fractions));
    fractions.startEarly();
    const images = await coming;
    if (images === null) return fractions.abandon();
    fractions.addImages(images);
  }
  return { support, coefficients: fractions.coefficients };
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
  const attempt = {
    system,
    nextPrime: primeSource(seed, integers),
    executor,
    shared: new SharedRoom(executor.sharedBytes),
  };
  for (let patience = FIRST_PATIENCE; ; patience *= 4) {
    const basis = await tryOneTrace(attempt, patience);
    if (basis) return basis;
  }
}
