// One step of a decomposition. A branch stands for the minimal primes that hold its generators and none of its
// `nonzero`. Every branch that it splits into has a strictly larger ideal, so the splitting ends.
import type { Polynomial } from "../polynomial/polynomial.ts";
import { groebnerBasis, saturate } from "./basis.ts";
import type { Computation } from "./computation.ts";
import { containsAll } from "./containment.ts";
import { extendToDimensionZero, splitExtension } from "./dimension-zero.ts";
import { degreeIn, dimensionOf, type Ideal, irreducibleFactors, type Search } from "./ideal.ts";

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
  /** No minimal prime has a smaller dimension. */
  readonly leastDimension: number;
  readonly primes: readonly Ideal[];
}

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

export function* examineBranch(branch: Branch, pruning: Pruning, search: Search): Computation<Findings> {
  const { nonzero } = branch;
  const basis = yield* groebnerBasis(branch, search, { nonzero });
  if (
    dimensionOf(basis) < pruning.leastDimension ||
    pruning.primes.some((prime) => containsAll(basis, prime.generators, search))
  ) {
    return { primes: [], branches: [] };
  }
  const factors = firstFactorization(basis);
  if (factors) return { primes: [], branches: cases(basis, nonzero, factors) };
  if (isEvidentlyPrime(basis)) return { primes: [basis], branches: [] };

  // Gianni, Trager and Zacharias: the contraction of the extension, and the parts where a denominator vanishes.
  const extension = yield* extendToDimensionZero(basis, search);
  const { denominators } = extension;
  const contraction = denominators.length > 0 ? yield* saturate(basis, denominators, search) : basis;
  const rest = containsAll(basis, contraction.generators, search) ? [] : cases(basis, nonzero, denominators);
  const parts = yield* splitExtension(extension, search);
  if (parts === null) return { primes: [contraction], branches: rest };
  return { primes: [], branches: [...cases(contraction, [...nonzero, ...denominators], parts), ...rest] };
}
