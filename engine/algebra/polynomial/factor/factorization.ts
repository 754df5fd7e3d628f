import type { Polynomial } from "../polynomial.ts";

export interface Factor<T> {
  readonly factor: Polynomial<T>;
  readonly multiplicity: number;
}

/** The polynomial is `unit` times the product of the factors' powers. The factors are normalized and not constant. */
export interface Factorization<T> {
  readonly unit: T;
  readonly factors: readonly Factor<T>[];
}

/** Splits a polynomial other than zero into its irreducible factors over one field. */
export type Factorizer<T> = (polynomial: Polynomial<T>) => Factorization<T>;

/** Adds the unit, and puts the simplest factors first. */
export function completeFactorization<T>(polynomial: Polynomial<T>, factors: readonly Factor<T>[]): Factorization<T> {
  const { field } = polynomial;
  const unit = factors.reduce(
    (rest, { factor, multiplicity }) => field.div(rest, field.pow(factor.leadingCoefficient(), multiplicity)),
    polynomial.leadingCoefficient(),
  );
  const sorted = factors.toSorted(
    (a, b) => a.factor.totalDegree() - b.factor.totalDegree() || a.factor.termCount - b.factor.termCount,
  );
  return { unit, factors: sorted };
}
