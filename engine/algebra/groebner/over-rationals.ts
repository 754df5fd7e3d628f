// A Gröbner basis over Q from its images modulo primes (Arnold 2003). It is confirmed at a random prime, not proved.

import type { Executor } from "../../executor.ts";
import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { Random } from "../arithmetic/random.ts";
import { splitContent } from "../arithmetic/rational.ts";
import { LANES } from "../kernel/program.ts";
import { type FlatSupport, polynomialCount } from "../kernel/system.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flattenSupport } from "./flatten.ts";
import { type FractionsInput, fractionsTask } from "./fractions.ts";
import { type IntegerSystem, imagesTask, type SharedTrace } from "./images.ts";
import type { BasisOptions } from "./modular.ts";
import { packSupport, type Range, unpackSupport } from "./packing.ts";
import { cut, type Line, type Parcel, SharedRoom } from "./parcel.ts";

/** Terms times primes in one task of reconstruction: some tenths of a second. */
const SLICE_WORDS = 2 ** 19;
/** Bounds the copies of the residues that exist at once. */
const SLICES_PER_WAVE = 64;
/** How many coefficients are tried before all are. The job does this alone, so they are few. */
const PROBES = 8;
/** Most bases that are worth several threads need this many batches of primes. */
const FIRST_BATCHES = 4;

/** A wrong image of the right shape would fail the check for ever, so an attempt takes only so many primes. */
const FIRST_PATIENCE = 4096;

export interface ReconstructionOptions extends BasisOptions {
  readonly seed?: number;
}

export interface RationalBasis {
  readonly support: FlatSupport;
  /** For each polynomial, as in "1 -2/3 5". */
  readonly coefficients: readonly Line[];
}

/** A basis's coefficients modulo a prime. */
interface PackedImage {
  readonly prime: number;
  readonly coefficients: Parcel;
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

/** The first image is for the check. */
function fractionsInput(images: readonly PackedImage[], ranges: readonly Range[]): FractionsInput {
  return {
    lengths: ranges.map(([start, end]) => end - start),
    images: images.map(({ prime, coefficients }) => ({ prime, coefficients: cut(coefficients, ranges) })),
  };
}

/** Whether the images are enough for the last coefficient of a few of the polynomials. */
function looksEnough(images: readonly PackedImage[], polynomials: readonly Range[]): boolean {
  const stride = Math.ceil(polynomials.length / PROBES);
  const lastTerms = polynomials
    .toReversed()
    .filter((_, at) => at % stride === 0)
    .map(([, end]): Range => [end - 1, end]);
  const areFound = (terms: readonly Range[]) => !fractionsTask.run(fractionsInput(images, terms)).includes(null);
  return areFound(lastTerms.slice(0, 1)) && areFound(lastTerms.slice(1));
}

/**
 * The polynomials in groups, each for one task. The last group comes first, since high degrees have the longest
 * numbers. The groups then shrink, so that the threads end together.
 */
function slicesOf(polynomials: readonly Range[], primeCount: number, mustSplit: boolean): Range[][] {
  const termCount = polynomials.reduce((sum, [start, end]) => sum + end - start, 0);
  const fullTerms = SLICE_WORDS / primeCount;
  const mostTerms = Math.min(fullTerms, mustSplit ? termCount / 2 : termCount);
  const slices: Range[][] = [];
  let taken = 0;
  let limit = 0;
  for (const [start, end] of polynomials) {
    if (taken >= limit) {
      slices.push([]);
      limit = taken + Math.min(mostTerms, Math.max(fullTerms / 8, taken / 2));
    }
    slices[slices.length - 1].push([start, end]);
    taken += end - start;
  }
  return slices.reverse();
}

/** The coefficients of each polynomial, or null where more primes are needed. */
async function reconstruct(
  { executor, shared }: Attempt,
  images: readonly PackedImage[],
  polynomials: readonly Range[],
) {
  const slices = slicesOf(polynomials, images.length, executor.forceFanOut);
  const wave = Math.max(SLICES_PER_WAVE, executor.width);
  const found: (readonly (Line | null)[])[] = [];
  for (let first = 0; first < slices.length; first += wave) {
    const next = slices.slice(first, first + wave);
    const inputs = next.map((slice) => ({
      ...fractionsInput(images, slice),
      sharedBytes: shared.shareOf(next.length),
    }));
    const lines = await executor.map(fractionsTask, inputs);
    shared.take(lines.flat());
    found.push(...lines);
  }
  return found.reverse().flat();
}

/** A quarter more images than there are, or as many again if threads would be idle. Null if most primes left the trace. */
async function moreImages({ system, nextPrime, executor, shared }: Attempt, trace: SharedTrace, known: number) {
  const done = Math.ceil(known / LANES);
  const batchCount = Math.max(Math.min(executor.width, Math.max(done, FIRST_BATCHES)), executor.forceFanOut ? 2 : 1);
  const length = LANES * Math.max(1, Math.round(done / 4 / batchCount));
  const batches = Array.from({ length: batchCount }, () => Array.from({ length }, nextPrime));
  const sharedBytes = shared.shareOf(batchCount);
  const inputs = batches.map((primes) => ({ system, wanted: "replays" as const, trace, primes, sharedBytes }));
  const replays = (await executor.map(imagesTask, inputs)).flatMap(({ replays = [] }) => replays);
  shared.take(replays);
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
  const [{ trace, fingerprint }, { basis, fingerprint: confirmed }] = await executor.map(imagesTask, [
    // The images and the fractions get the other half.
    { system, wanted: "trace", prime: learningPrime, sharedBytes: shared.shareOf(2) },
    { system, wanted: "basis", prime: checkPrime },
  ]);
  shared.take([trace?.program?.placements, trace?.program?.steps]);
  if (!trace || !basis || fingerprint !== confirmed) return null;

  const support = unpackSupport(basis.support);
  const coefficients = new Array<Line>(polynomialCount(support));
  const images: PackedImage[] = [];
  let open = Array.from(coefficients.keys());
  for (let used = 0; open.length > 0; ) {
    if (used === images.length) {
      const more = used > patience ? null : await moreImages(attempt, trace, images.length);
      if (more === null) return null;
      images.push(...more);
    }
    // Threads may fetch more primes than are needed, and each that is used makes every fraction dearer.
    used = Math.min(images.length, used + Math.max(LANES, used >> 2));
    const chosen = [{ prime: checkPrime, coefficients: basis.coefficients }, ...images.slice(0, used)];
    const polynomials = open.map((index): Range => [support.starts[index], support.starts[index + 1]]);
    if (!looksEnough(chosen, polynomials)) continue;
    const found = await reconstruct(attempt, chosen, polynomials);
    for (const [place, index] of open.entries()) coefficients[index] = found[place] ?? "";
    open = open.filter((index) => coefficients[index] === "");
  }
  return { support, coefficients };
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
