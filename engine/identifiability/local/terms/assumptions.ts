import { topologicalOrder } from "../../../model/expression.ts";
import { rightSidesOf } from "../../../model/model.ts";
import type { Model } from "../../../model/types.ts";

/** What the analysis assumes about a model's terms that are not rational. */
export function termAssumptions(model: Model): string[] {
  const takesLogarithm = topologicalOrder(rightSidesOf(model)).some(
    (node) => node.kind === "realPower" || (node.kind === "call" && node.name === "log"),
  );
  return takesLogarithm
    ? ["what stands under a root, a real power or a logarithm is positive, and so are the names in it"]
    : [];
}
