import type { Polynomial } from "./polynomial.ts";

/** The power of t that stands for each variable. One that is not listed has the weight 0. */
export type Weights = ReadonlyMap<string, number>;

export function weightsOfTerms({ variables, list, termCount }: Polynomial<unknown>, weights: Weights): Int32Array {
  const totals = new Int32Array(termCount);
  for (const [column, name] of variables.entries()) {
    const weight = weights.get(name) ?? 0;
    for (let term = 0; term < termCount; term++) totals[term] += weight * list.exponents[term * list.width + column];
  }
  return totals;
}
