import type { Limits } from "../../algebra/ideal/ideal.ts";
import { WorkLimitExceeded } from "../../errors.ts";
import { childrenOf, topologicalOrder } from "../../model/graph.ts";
import { rightSidesOf } from "../../model/model.ts";
import type { Expression, Model } from "../../model/types.ts";

/** For one step each, and chosen so that a step takes seconds at most. */
export const BOUNDS: Limits = { work: 2e8, evaluations: 10_000, degree: 32, terms: 3000, branches: 60 };

const BOUNDED_SIZE = { degree: 6, unknowns: 24 };
const LARGEST_SIZE = { degree: 32, unknowns: 64 };

/** Bounds on the terms of a numerator and a denominator. */
type Size = readonly [number, number];

function expandedSize(node: Expression, operands: readonly Size[]): Size {
  if (node.kind === "sum") return operands.reduce(([a, b], [c, d]) => [a * d + b * c, b * d]);
  if (node.kind === "product") return operands.reduce(([a, b], [c, d]) => [a * c, b * d]);
  if (node.kind !== "power") return [1, 1];
  const exponent = Math.abs(node.exponent);
  // The monomials of that degree in so many terms.
  const [above, below] = operands[0].map((terms) => {
    let count = 1;
    for (let k = 1; k < terms && count <= BOUNDS.terms; k++) count = (count * (exponent + k)) / k;
    return count;
  });
  return node.exponent < 0 ? [below, above] : [above, below];
}

/** Throws WorkLimitExceeded, before any algebra, for a problem that is too large to start on. */
export function refuseHopeless(model: Model, degree: number, isBounded: boolean): void {
  const most = isBounded ? BOUNDED_SIZE : LARGEST_SIZE;
  const unknowns = degree * model.states.size;
  if (degree > most.degree || (degree > 1 && unknowns > most.unknowns)) {
    throw new WorkLimitExceeded(`an extension of degree ${degree}, which makes ${unknowns} unknowns,`);
  }
  if (!isBounded) return;
  const sizes = new Map<Expression, Size>();
  for (const node of topologicalOrder(rightSidesOf(model))) {
    const size = expandedSize(
      node,
      childrenOf(node).map((child) => sizes.get(child) as Size),
    );
    if (Math.max(...size) > BOUNDS.terms) throw new WorkLimitExceeded("expanding the model");
    sizes.set(node, size);
  }
}
