// Walks over the expression graph. None recurses, since a chain of definitions can be deeper than the stack.
import type { Field } from "../algebra/arithmetic/field.ts";
import type { Expression } from "./types.ts";

export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "sum":
      return node.terms;
    case "product":
      return node.factors;
    case "power":
      return [node.base];
    case "realPower":
      return [node.base, node.exponent];
    case "call":
      return [node.argument];
    default:
      return [];
  }
}

/** Every node once, after its children, from left to right. The walk does not enter what is `done`. */
export function topologicalOrder(roots: Iterable<Expression>, done?: { has(node: Expression): boolean }): Expression[] {
  const order: Expression[] = [];
  const seen = new Set<Expression>();
  const stack: { node?: Expression; children: readonly Expression[]; next: number }[] = [
    { node: undefined, children: [...roots], next: 0 },
  ];
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    if (top.next === top.children.length) {
      stack.pop();
      if (top.node) order.push(top.node);
      continue;
    }
    const node = top.children[top.next++];
    if (seen.has(node) || done?.has(node)) continue;
    seen.add(node);
    if (node.kind === "symbol" || node.kind === "number") order.push(node);
    else stack.push({ node, children: childrenOf(node), next: 0 });
  }
  return order;
}

/** The names that occur, in order of first appearance. */
export function symbolsOf(roots: Iterable<Expression>): string[] {
  return topologicalOrder(roots)
    .filter((node) => node.kind === "symbol")
    .map((node) => node.name);
}

export type NonRational = Extract<Expression, { kind: "realPower" | "call" }>;

export function isRational(roots: Iterable<Expression>): boolean {
  return topologicalOrder(roots).every((node) => node.kind !== "realPower" && node.kind !== "call");
}

/**
 * The values of the roots. `nonRational` gives the value of a call or a real power from those of its children;
 * without it such a node is an error. Throws DivisionByZero at a pole.
 */
export function evaluate<T>(
  roots: readonly Expression[],
  field: Field<T>,
  values: ReadonlyMap<string, T>,
  nonRational?: (node: NonRational, operands: T[]) => T,
): T[] {
  const known = new Map<Expression, T>();
  const of = (node: Expression) => known.get(node) as T;
  const compute = (node: Expression): T => {
    switch (node.kind) {
      case "number": {
        const numerator = field.fromInteger(node.value.num);
        return node.value.den === 1n ? numerator : field.div(numerator, field.fromInteger(node.value.den));
      }
      case "symbol": {
        const value = values.get(node.name);
        if (value === undefined) throw new Error(`no value for ${node.name}`);
        return value;
      }
      case "sum":
        return node.terms.map(of).reduce((a, b) => field.add(a, b));
      case "product":
        return node.factors.map(of).reduce((a, b) => field.mul(a, b));
      case "power":
        return field.pow(of(node.base), node.exponent);
      default:
        if (!nonRational) throw new Error("the expression is not rational");
        return nonRational(node, childrenOf(node).map(of));
    }
  };
  for (const node of topologicalOrder(roots)) known.set(node, compute(node));
  return roots.map(of);
}
