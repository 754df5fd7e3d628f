import type { Field } from "../arithmetic/field.ts";
import { nullSpace } from "../arithmetic/linear-algebra.ts";
import { type Polynomial, variablesOf } from "./polynomial.ts";

/** A basis of the c with sum c_k * polynomials[k] = 0. */
export function linearRelations<T>(field: Field<T>, polynomials: readonly Polynomial<T>[]): T[][] {
  const variables = variablesOf(polynomials);
  const rows = new Map<string, T[]>();
  for (const [column, polynomial] of polynomials.entries()) {
    for (const { exponents, coefficient } of polynomial.terms(variables)) {
      const row = rows.get(exponents.join()) ?? new Array<T>(polynomials.length).fill(field.zero);
      row[column] = coefficient;
      rows.set(exponents.join(), row);
    }
  }
  return nullSpace(field, [...rows.values()], polynomials.length);
}

/** The coordinates of the target in linearly independent polynomials, or null if it is outside their span. */
export function coordinatesIn<T>(basis: readonly Polynomial<T>[], target: Polynomial<T>): T[] | null {
  const [relation] = linearRelations(target.field, [...basis, target.neg()]);
  return relation?.slice(0, -1) ?? null;
}
