import type { FlatOrder } from "../kernel/system.ts";
import type { Polynomial, Term } from "../polynomial/polynomial.ts";

/** Graded reverse lexicographic, unless blocks or weights are given. The first variable is the greatest. */
export interface MonomialOrder extends FlatOrder {
  readonly variables: readonly string[];
}

/** Positive if `a` is the greater. */
function compareMonomials(a: ArrayLike<number>, b: ArrayLike<number>, { blocks, weights }: FlatOrder): number {
  let start = 0;
  for (const size of blocks ?? [a.length]) {
    let lead = 0;
    for (let index = start; index < start + size; index++) lead += (a[index] - b[index]) * (weights?.[index] ?? 1);
    for (let index = start + size - 1; lead === 0 && index >= start; index--) lead = b[index] - a[index];
    if (lead !== 0) return lead;
    start += size;
  }
  return 0;
}

/** The leading term first, with an exponent for each of the order's variables. */
export function orderedTerms<T>(polynomial: Polynomial<T>, order: MonomialOrder): Term<T>[] {
  return polynomial.terms(order.variables).sort((a, b) => compareMonomials(b.exponents, a.exponents, order));
}

/** The polynomial is not zero. */
export function leadingTerm<T>(polynomial: Polynomial<T>, order: MonomialOrder): Term<T> {
  return polynomial
    .terms(order.variables)
    .reduce((lead, term) => (compareMonomials(term.exponents, lead.exponents, order) > 0 ? term : lead));
}

export function leadingMonomial<T>(polynomial: Polynomial<T>, order: MonomialOrder): number[] {
  return leadingTerm(polynomial, order).exponents;
}
