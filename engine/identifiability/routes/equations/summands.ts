import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { childrenOf, product, symbolsOf } from "../../../model/expression.ts";
import { toRationalFunctions } from "../../../model/rational.ts";
import { expandsWithin } from "../../../model/size.ts";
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
  return expandsWithin(summands, MAX_ESTIMATE) ? toRationalFunctions(summands) : null;
}
