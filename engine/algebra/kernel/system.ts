export const MAX_EXPONENT = 2 ** 15 - 1;

/** The terms of a list of polynomials, without their coefficients. */
export interface FlatSupport {
  readonly variableCount: number;
  /** Polynomial i has the terms from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** The monomial of each term. */
  readonly monomials: Int32Array;
  /** Monomial m has the exponents at [m * variableCount, (m + 1) * variableCount). */
  readonly exponents: Int32Array;
  /** No exponent is above it. It spares a search of them all. */
  readonly exponentBound?: number;
}

/**
 * Polynomials over a prime field. The kernel takes terms in any order, repeated or zero.
 * It returns them in descending order, and their monomials distinct and descending too.
 */
export interface FlatSystem extends FlatSupport {
  /** For each term, in [0, prime). */
  readonly coefficients: Int32Array;
}

/** Block by block: the higher weighted degree wins, then the lower exponent in the last variable that differs. */
export interface FlatOrder {
  /** The sizes of consecutive blocks of variables; an earlier block is eliminated first. The default is one block. */
  readonly blocks?: readonly number[];
  /** A positive integer for each variable. The default is 1. */
  readonly weights?: readonly number[];
}

export interface KernelOptions extends FlatOrder {
  /** In steps of about 5 ns. Past it, WorkLimitExceeded is thrown. */
  readonly maxWork?: number;
  /** Whether to go by way of homogeneous polynomials. By default, an order with several blocks tries both in turn. */
  readonly homogenize?: boolean;
}

export function polynomialCount(support: FlatSupport): number {
  return support.starts.length - 1;
}

function exponentsOfTerm({ variableCount, monomials, exponents }: FlatSupport, term: number): Int32Array {
  return exponents.subarray(monomials[term] * variableCount, (monomials[term] + 1) * variableCount);
}

/** For a support whose polynomials have their leading terms first, as the kernel's results do. */
export function leadingExponents(support: FlatSupport): Int32Array[] {
  return Array.from(support.starts.subarray(0, -1), (term) => exponentsOfTerm(support, term));
}

export function startsOf(lengths: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(lengths.length + 1);
  for (let index = 0; index < lengths.length; index++) starts[index + 1] = starts[index] + lengths[index];
  return starts;
}

/** Each polynomial is given by the exponents of its terms. */
export function supportOf(variableCount: number, polynomials: readonly (readonly ArrayLike<number>[])[]): FlatSupport {
  const terms = polynomials.flat();
  const exponents = new Int32Array(terms.length * variableCount);
  for (const [index, term] of terms.entries()) exponents.set(term, index * variableCount);
  const monomials = new Int32Array(terms.length).map((_, term) => term);
  return { variableCount, starts: startsOf(polynomials.map(({ length }) => length)), monomials, exponents };
}

/** From an array with an entry for each term, the entries of these polynomials. */
function selectEntries(starts: Int32Array, entries: Int32Array, indices: readonly number[]): Int32Array {
  const selected = new Int32Array(indices.reduce((sum, index) => sum + starts[index + 1] - starts[index], 0));
  let next = 0;
  for (const index of indices) {
    selected.set(entries.subarray(starts[index], starts[index + 1]), next);
    next += starts[index + 1] - starts[index];
  }
  return selected;
}

export function selectPolynomials(system: FlatSystem, indices: readonly number[]): FlatSystem {
  const { starts, monomials, coefficients } = system;
  return {
    ...system,
    starts: startsOf(indices.map((index) => starts[index + 1] - starts[index])),
    monomials: selectEntries(starts, monomials, indices),
    coefficients: selectEntries(starts, coefficients, indices),
  };
}

export function checkResidues(values: ArrayLike<number>, count: number, prime: number): void {
  if (values.length !== count) throw new RangeError(`${values.length} coefficients were given for ${count} terms`);
  for (let index = 0; index < count; index++) {
    if (!(values[index] >= 0 && values[index] < prime)) throw new RangeError(`a coefficient is not in [0, ${prime})`);
  }
}
