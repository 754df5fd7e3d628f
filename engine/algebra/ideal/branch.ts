// One step of a decomposition. A branch stands for the minimal primes that hold its generators and none of its
// `nonzero`. Every branch that it splits into has a strictly larger ideal, so the splitting ends.
import { dimension, independentVariables } from "../groebner/staircase.ts";
import { selectPolynomials } from "../kernel/system.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { type GenericImage, genericImage, reconstructImage, saturate } from "./basis.ts";
import type { Computation } from "./computation.ts";
import { imageContainsAll } from "./containment.ts";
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

/** A longer basis mostly owes its length, and coefficients of high degree, to small components. The extension has none. */
const MAX_RECONSTRUCTED_TERMS = 100;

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

/**
 * The contraction has the components that dominate the independent variables (Gianni, Trager and Zacharias).
 * Any other misses one of its generators.
 */
function* reduceToDimensionZero(branch: Branch, image: GenericImage, search: Search): Computation<Findings> {
  const { variables, nonzero } = branch;
  const free = (independentVariables(image.leads, variables.length) as number[]).map((place) => variables[place]);
  const extension = yield* extendToDimensionZero(branch, free, nonzero, search);
  const contraction = yield* saturate(
    { variables, generators: extension.basis.generators },
    extension.denominators,
    search,
  );
  const added = contraction.generators.filter((generator) => !imageContainsAll(image, [generator], search));
  const rest = outside(branch, nonzero, added);
  const parts = yield* splitExtension(extension, search);
  if (parts === null) return { primes: [contraction], branches: rest };
  return { primes: [], branches: [...cases(contraction, [...nonzero, ...extension.denominators], parts), ...rest] };
}

export function* examineBranch(branch: Branch, pruning: Pruning, search: Search): Computation<Findings> {
  const { variables, nonzero } = branch;
  const image = genericImage(branch, search, { nonzero });
  const size = dimension(image.leads, variables.length);
  if (size < pruning.leastDimension) return NOTHING;
  if (pruning.primes.some((prime) => imageContainsAll(image, prime.generators, search))) return NOTHING;
  const terms = selectPolynomials(image.images.learned, image.visible).coefficients.length;
  if (size > 0 && terms > MAX_RECONSTRUCTED_TERMS) return yield* reduceToDimensionZero(branch, image, search);

  const basis = yield* reconstructImage(image, search);
  const factors = firstFactorization(basis);
  if (factors) return { primes: [], branches: cases(basis, nonzero, factors) };
  if (isEvidentlyPrime(basis)) return { primes: [basis], branches: [] };
  return yield* reduceToDimensionZero({ ...basis, nonzero }, image, search);
}
