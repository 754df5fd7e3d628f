import { mapChildren, substitute, symbol, topologicalOrder } from "../../model/expression.ts";
import type { Expression } from "../../model/types.ts";

/** Lifts each term that is not rational to a name, with no regard for the relations among them, and puts it back. */
export class TermNames {
  readonly terms = new Map<string, Expression>();
  private readonly images = new Map<Expression, Expression>();

  lift(roots: readonly Expression[]): Expression[] {
    const image = (node: Expression) => this.images.get(node) as Expression;
    for (const node of topologicalOrder(roots, this.images)) {
      const isTerm = node.kind === "call" || node.kind === "realPower";
      const name = `#term${this.terms.size}`;
      if (isTerm) this.terms.set(name, node);
      this.images.set(node, isTerm ? symbol(name) : mapChildren(node, image));
    }
    return roots.map(image);
  }

  restore(lifted: Expression): Expression {
    return substitute([lifted], this.terms)[0];
  }
}
