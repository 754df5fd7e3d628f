import { symbolsOf, topologicalOrder } from "../../../model/expression.ts";
import { rightSidesOf } from "../../../model/model.ts";
import type { Model } from "../../../model/types.ts";

const POSITIVE = "what stands under a root, a real power or a logarithm is positive, and so are the names in it";
const GENERIC_PI = "pi counts as any other known value, so identities such as sin(x + pi) = -sin(x) are not used";

/** What the analysis assumes about a model's terms that are not rational. */
export function termAssumptions(model: Model): string[] {
  const nodes = topologicalOrder(rightSidesOf(model));
  const calls = (...names: string[]) => nodes.filter((node) => node.kind === "call" && names.includes(node.name));
  const takesLogarithm = calls("log").length > 0 || nodes.some((node) => node.kind === "realPower");
  const hasPi = model.known.includes("pi") && symbolsOf(calls("sin", "cos")).includes("pi");
  return [...(takesLogarithm ? [POSITIVE] : []), ...(hasPi ? [GENERIC_PI] : [])];
}
