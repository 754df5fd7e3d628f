import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { childrenOf, product, symbolsOf, topologicalOrder } from "../../../model/expression.ts";
import { toRationalFunctions } from "../../../model/rational.ts";
import type { Expression } from "../../../model/types.ts";

const MAX_SUMMANDS = 500;
/** On the estimate of a summand's terms, which is far above the truth for powers of sums. */
const MAX_ESTIMATE = 20_000;

/** A rate as a sum of its rate laws, each in lowest terms. Null if one of them might be too large to expand. */
export function expandedSummands(rate: Expression, signals: readonly string[]): RationalFunction[] | null {
  const moves = (node: Expression) => symbolsOf([node]).some((name) => signals.includes(name));
  const summands: Expression[] = [];
  // An array's iterator also visits what is added on the way.
  const pending = [rate];
  for (const node of pending) {
    if (pending.length > MAX_SUMMANDS) return null;
    const [only, ...others] = node.kind === "product" ? node.factors.filter(moves) : [node];
    if (only?.kind !== "sum" || others.length > 0 || !moves(only)) summands.push(node);
    else {
      const steady = node === only ? [] : childrenOf(node).filter((factor) => factor !== only);
      pending.push(...only.terms.map((term) => product([...steady, term])));
    }
  }
  return summands.every((summand) => estimatedTerms(summand) <= MAX_ESTIMATE) ? toRationalFunctions(summands) : null;
}

/** A bound on the terms above and below the line, had nothing merged or cancelled. */
function estimatedTerms(root: Expression): number {
  const bounds = new Map<Expression, [number, number]>();
  for (const node of topologicalOrder([root])) {
    const parts = childrenOf(node).map((child) => bounds.get(child) as [number, number]);
    let bound: [number, number] = [1, 1];
    if (node.kind === "sum") bound = parts.reduce(([a, b], [c, d]) => [a * d + b * c, b * d]);
    if (node.kind === "product") bound = parts.reduce(([a, b], [c, d]) => [a * c, b * d]);
    if (node.kind === "power") {
      const [above, below] = parts[0].map((terms) => terms ** Math.abs(node.exponent));
      bound = node.exponent > 0 ? [above, below] : [below, above];
    }
    bounds.set(node, bound);
  }
  return Math.max(...(bounds.get(root) as number[]));
}
