import type { PrimeField } from "../arithmetic/prime-field.ts";
import { flatBasis } from "../kernel/compute.ts";
import type { KernelOptions } from "../kernel/system.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { flatten, unflatten } from "./flatten.ts";
import type { MonomialOrder } from "./order.ts";

export interface BasisOptions extends MonomialOrder, KernelOptions {}

/** The reduced Gröbner basis, monic under the order and by ascending leading monomial. The zero ideal's is empty. */
export function modularBasis(
  polynomials: readonly Polynomial<number>[],
  field: PrimeField,
  options: BasisOptions,
): Polynomial<number>[] {
  const basis = flatBasis(flatten(polynomials, options.variables), field.prime, options);
  return unflatten(basis, basis.coefficients, field, options.variables);
}
