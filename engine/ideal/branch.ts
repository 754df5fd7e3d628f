// One step of a decomposition. A branch stands for the minimal primes that hold its generators and none of its
// `nonzero`. Every branch that it splits into has a strictly larger ideal, so the splitting ends.
import { dimension } from "../groebner/staircase.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { genericImage, liftImage, saturate } from "./basis.ts";
import type { Computation } from "./computation.ts";
import { containsAll } from "./containment.ts";
import { extendToDimensionZero, splitExtension } from "./dimension-zero.ts";
import { degreeIn, type Ideal, irreducibleFactors, type Search } from "./ideal.ts";

export interface Branch extends Ideal {
  readonly nonzero: readonly Polynomial[];
}

export interface Findings {
  /** As reduced Gröbner bases. */
  readonly primes: readonly Ideal[];
  readonly branches: readonly Branch[];
}

/** What makes a branch needless. */
export interface Pruning {
  /** No prime of a smaller dimension is wanted. */
  readonly leastDimension: number;
  readonly primes: readonly Ideal[];
}

const NOTHING: Findings = { primes: [], branches: [] };

/** The case that the first factor vanishes, the case that the second does and the first does not, and so on. */
function cases({ variables, generators }: Ideal, nonzero: readonly Polynomial[], factors: readonly Polynomial[]) {
  return factors.map((factor, index) => ({
    variables,
    generators: [...generators, factor],
    nonzero: [...nonzero, ...factors.slice(0, index)],
  }));
}

/** The factors of the first generator that is not irreducible. */
function firstFactorization({ variables, generators }: Ideal): Polynomial[] | null {
  for (const generator of generators) {
    const degree = degreeIn(generator, variables);
    const factors = degree > 1 ? irreducibleFactors(generator, variables) : [generator];
    if (degreeIn(factors[0], variables) < degree) return factors;
  }
  return null;
}

/**
 * For irreducible generators. One that is c*x + (terms without x), with x in no other and c in Q(h), only defines x
 * and can be set aside. What is left is prime if it is at most one polynomial.
 */
function isEvidentlyPrime({ variables, generators }: Ideal): boolean {
  const defines = (generator: Polynomial, name: string) =>
    degreeIn(generator.derivative(name), variables) === 0 &&
    generators.every((other) => other === generator || other.degreeIn(name) === 0);
  const rest = generators.filter((generator) => !variables.some((name) => defines(generator, name)));
  return rest.length <= 1 || (rest.length < generators.length && isEvidentlyPrime({ variables, generators: rest }));
}

/** The case that the first polynomial does not vanish, the case that it does and the second does not, and so on. */
function outside({ variables, generators }: Ideal, nonzero: readonly Polynomial[], others: readonly Polynomial[]) {
  return others.map((other, index) => ({
    variables,
    generators: [...generators, ...others.slice(0, index)],
    nonzero: [...nonzero, other],
  }));
}

export function* examineBranch(branch: Branch, pruning: Pruning, search: Search): Computation<Findings> {
  const { variables, nonzero } = branch;
  const image = genericImage(branch, search, { nonzero });
  if (dimension(image.leads, variables.length) < pruning.leastDimension) return NOTHING;
  const basis = yield* liftImage(image, search);
  if (pruning.primes.some((prime) => containsAll(basis, prime.generators, search))) return NOTHING;
  const factors = firstFactorization(basis);
  if (factors) return { primes: [], branches: cases(basis, nonzero, factors) };
  if (isEvidentlyPrime(basis)) return { primes: [basis], branches: [] };

  // The contraction has the components that dominate the independent variables (Gianni, Trager and Zacharias).
  // Any other misses one of its generators.
  const extension = yield* extendToDimensionZero(basis, search);
  const generators = [...basis.generators, ...extension.basis.generators];
  const contraction = yield* saturate({ variables, generators }, extension.denominators, search);
  const added = contraction.generators.filter((generator) => !containsAll(basis, [generator], search));
  const rest = outside(basis, nonzero, added);
  const parts = yield* splitExtension(extension, search);
  if (parts === null) return { primes: [contraction], branches: rest };
  return { primes: [], branches: [...cases(contraction, [...nonzero, ...extension.denominators], parts), ...rest] };
}
