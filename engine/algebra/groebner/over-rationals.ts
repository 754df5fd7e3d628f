// A Gröbner basis over Q from its images modulo primes (Arnold 2003). It is confirmed at a random prime, not proved.

import type { Executor } from "../../executor.ts";
import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { Random } from "../arithmetic/random.ts";
import { splitContent } from "../arithmetic/rational.ts";
import { LANES } from "../kernel/program.ts";
import { type FlatSupport, polynomialCount, selectEntries } from "../kernel/system.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flattenSupport } from "./flatten.ts";
import { FractionFinder, type FractionsInput, fractionsTask, type Image } from "./fractions.ts";
import { type Images, type ImagesInput, type IntegerSystem, imagesTask } from "./images.ts";
import type { BasisOptions } from "./modular.ts";
import { packSupport, packWords, unpackSupport, unpackWords } from "./packing.ts";

/** Terms times primes in one task of reconstruction: some tenths of a second. */
const SLICE_WORDS = 2 ** 19;
/** Bounds the copies of the residues that exist at once. */
const SLICES_PER_WAVE = 64;

/** A wrong image of the right shape would fail the check for ever, so an attempt takes only so many primes. */
const FIRST_PATIENCE = 4096;

export interface ReconstructionOptions extends BasisOptions {
  readonly seed?: number;
}

export interface RationalBasis {
  readonly support: FlatSupport;
  /** For each polynomial, as in "1 -2/3 5". */
  readonly coefficients: readonly string[];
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

/** One trace, and one basis computed apart from it, which is the second vote on the shape and the final check. */
class Attempt {
  private readonly system: IntegerSystem;
  private readonly nextPrime: () => number;
  private readonly executor: Executor;
  private readonly patience: number;
  private readonly learningPrime: number;
  private readonly images: Image[] = [];

  constructor(system: IntegerSystem, nextPrime: () => number, executor: Executor, patience: number) {
    this.patience = patience;
    this.system = system;
    this.nextPrime = nextPrime;
    this.executor = executor;
    this.learningPrime = nextPrime();
  }

  /** Null if either prime was unlucky, or may have been. */
  async run(): Promise<RationalBasis | null> {
    const checkPrime = this.nextPrime();
    // With one batch more, no thread is idle beside the check.
    const firstBatches = this.nextBatches(this.executor.width > 1 ? 1 : 0);
    const outputs = await this.executor.map(imagesTask, [
      ...firstBatches,
      { system: this.system, prime: checkPrime, replayPrimes: [] },
    ]);
    const { basis, fingerprint } = outputs[firstBatches.length];
    if (!basis || fingerprint !== outputs[0].fingerprint || !this.keep(firstBatches, outputs)) return null;

    const support = unpackSupport(basis.support);
    const check = { prime: checkPrime, coefficients: unpackWords(basis.coefficients) };
    const coefficients = new Array<string>(polynomialCount(support));
    // Those of high degree have the longest numbers. With them first, the threads end together.
    let open = Array.from(coefficients.keys()).reverse();
    let unprobed = open.length;
    // Threads may fetch more primes than are needed, and each that is used makes every fraction dearer.
    for (let count = 0; ; ) {
      const images = this.images.slice(0, count + Math.max(LANES, count >> 1));
      count = images.length;
      // One coefficient of each polynomial tells cheaply when to try them all.
      const finder = new FractionFinder(images, check);
      while (unprobed > 0 && finder.fraction(support.starts[unprobed] - 1)) unprobed--;
      if (unprobed === 0) {
        const found = await this.reconstruct(support.starts, open, [check, ...images]);
        for (const [place, index] of open.entries()) coefficients[index] = found[place] ?? "";
        open = open.filter((index) => coefficients[index] === "");
        if (open.length === 0) return { support, coefficients };
      }
      if (count < this.images.length) continue;
      if (count > this.patience) return null;
      const batches = this.nextBatches();
      if (!this.keep(batches, await this.executor.map(imagesTask, batches))) return null;
    }
  }

  /** A quarter more primes than there are, or as many again if threads would otherwise be idle. */
  private nextBatches(extra = 0): ImagesInput[] {
    const { width, forceFanOut } = this.executor;
    const done = Math.ceil(this.images.length / LANES);
    const side = Math.max(Math.min(width, Math.max(done, 2)), forceFanOut ? 2 : 1);
    const primeCount = LANES * Math.max(1, Math.round(done / 4 / side));
    return Array.from({ length: side + extra }, () => ({
      system: this.system,
      prime: this.learningPrime,
      replayPrimes: Array.from({ length: primeCount }, this.nextPrime),
    }));
  }

  /** Whether most primes followed the trace. */
  private keep(batches: readonly ImagesInput[], outputs: readonly Images[]): boolean {
    let votes = 0;
    for (const [batch, { replayPrimes }] of batches.entries()) {
      for (const [lane, replay] of outputs[batch].replays.entries()) {
        if (replay !== null) this.images.push({ prime: replayPrimes[lane], coefficients: unpackWords(replay) });
        votes += replay === null ? -1 : 1;
      }
    }
    return votes > 0;
  }

  /** The first image is for the check. */
  private async reconstruct(
    starts: Int32Array,
    elements: readonly number[],
    images: readonly Image[],
  ): Promise<(string | null)[]> {
    const lengthOf = (index: number) => starts[index + 1] - starts[index];
    const termCount = elements.reduce((sum, index) => sum + lengthOf(index), 0);
    const sliceTerms = Math.min(SLICE_WORDS / images.length, this.executor.forceFanOut ? termCount / 2 : termCount);
    const slices: number[][] = [];
    let room = 0;
    for (const index of elements) {
      if (room <= 0) {
        slices.push([]);
        room = sliceTerms;
      }
      slices[slices.length - 1].push(index);
      room -= lengthOf(index);
    }
    const toInput = (slice: readonly number[]): FractionsInput => ({
      lengths: slice.map(lengthOf),
      images: images.map(({ prime, coefficients }) => ({
        prime,
        coefficients: packWords(selectEntries(starts, coefficients, slice)),
      })),
    });
    const found: (string | null)[][] = [];
    for (let first = 0; first < slices.length; first += SLICES_PER_WAVE) {
      found.push(
        ...(await this.executor.map(fractionsTask, slices.slice(first, first + SLICES_PER_WAVE).map(toInput))),
      );
    }
    return found.flat();
  }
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
  const nextPrime = primeSource(seed, integers);
  for (let patience = FIRST_PATIENCE; ; patience *= 4) {
    const basis = await new Attempt(system, nextPrime, executor, patience).run();
    if (basis) return basis;
  }
}
