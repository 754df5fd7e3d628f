// How large a formula is: as it is written, and once it is expanded.
import { absolute } from "../algebra/arithmetic/integer.ts";
import type { RationalFunction } from "../algebra/polynomial/rational-function.ts";
import { childrenOf, topologicalOrder } from "./graph.ts";
import type { Expression } from "./types.ts";

/** Both are well below the cost of a name, so they only decide between formulas with about the same letters. */
const MINUS_SIGN_SIZE = 0.3;
const COEFFICIENT_SIZE = 0.4;
/** So small that it only decides between formulas that differ in nothing but their numbers. */
const DIGIT_SIZE = 0.05;

/** Above and below the line. A denominator of 1 does not count. */
export function termCount(f: RationalFunction): number {
  return f.numerator.termCount + (f.isPolynomial() ? 0 : f.denominator.termCount);
}

/** Roughly the length of the expanded function on the page: 1 for each term, and 1 for each factor in it. */
export function sizeOf(f: RationalFunction): number {
  let size = termCount(f);
  for (const part of [f.numerator, f.denominator]) {
    for (const exponent of part.list.exponents) size += exponent;
    for (const { num, den } of part.coefficients) {
      const height = absolute(num) * den;
      if (num < 0n) size += MINUS_SIGN_SIZE;
      if (height !== 1n) size += COEFFICIENT_SIZE + DIGIT_SIZE * Math.log10(Math.min(Number(height), Number.MAX_VALUE));
    }
  }
  return size;
}

export function totalSize(functions: Iterable<RationalFunction>): number {
  return [...functions].reduce((total, f) => total + sizeOf(f), 0);
}

/** The number of names and numbers in the expressions as they are printed. */
export function printedLength(roots: readonly Expression[]): number {
  const lengths = new Map<Expression, number>();
  const total = (nodes: readonly Expression[]) => nodes.reduce((sum, node) => sum + (lengths.get(node) as number), 0);
  for (const node of topologicalOrder(roots)) lengths.set(node, total(childrenOf(node)) || 1);
  return total(roots);
}

/** The number of terms in a numerator and in its denominator. */
type Terms = readonly [number, number];

/** Whether no part of the expressions can have more than `limit` terms above or below the line when it is expanded. */
export function expandsWithin(roots: readonly Expression[], limit: number): boolean {
  const bounds = new Map<Expression, Terms>();
  return topologicalOrder(roots).every((node) => {
    const operands = childrenOf(node).map((child) => bounds.get(child) as Terms);
    const bound = expandedTerms(node, operands, limit);
    bounds.set(node, bound);
    return Math.max(...bound) <= limit;
  });
}

function expandedTerms(node: Expression, operands: readonly Terms[], limit: number): Terms {
  if (node.kind === "sum") return operands.reduce(([a, b], [c, d]) => [a * d + b * c, b * d]);
  if (node.kind === "product") return operands.reduce(([a, b], [c, d]) => [a * c, b * d]);
  if (node.kind !== "power") return [1, 1];
  // A power of a sum has a term for each monomial of that degree in the summands.
  const [above, below] = operands[0].map((terms) => {
    let count = 1;
    for (let k = 1; k < terms && count <= limit; k++) count = (count * (Math.abs(node.exponent) + k)) / k;
    return count;
  });
  return node.exponent < 0 ? [below, above] : [above, below];
}
