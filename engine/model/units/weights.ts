// Linear equations for the weights of names, solved over Q.
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { topologicalOrder } from "../graph.ts";
import type { Expression } from "../types.ts";

/** A sparse linear form, or a sparse vector, over names. */
export type Weights = ReadonlyMap<string, Rational>;

export const NO_WEIGHT: Weights = new Map();

export function addMultiple(a: Weights, factor: Rational, b: Weights): Weights {
  const total = new Map(a);
  for (const [name, weight] of b) {
    const entry = QQ.add(total.get(name) ?? QQ.zero, QQ.mul(factor, weight));
    if (QQ.isZero(entry)) total.delete(name);
    else total.set(name, entry);
  }
  return total;
}

export const difference = (a: Weights, b: Weights) => addMultiple(a, rational(-1n), b);

/** Homogeneous linear equations, kept solved for one unknown each. */
export class WeightEquations {
  private readonly unknowns = new Set<string>();
  private readonly solved = new Map<string, Weights>();

  unknown(name: string): Weights {
    this.unknowns.add(name);
    return new Map([[name, QQ.one]]);
  }

  /**
   * The weights of the expressions, given those of their names. It requires that the terms of each sum have one weight,
   * and that what stands in a function or an exponent has none. The number 0 fits any weight, and gets null.
   */
  weigh(roots: readonly Expression[], weightOfName: (name: string) => Weights): (Weights | null)[] {
    const weights = new Map<Expression, Weights>();
    const weightOf = (node: Expression) => weights.get(node) ?? NO_WEIGHT;
    const times = (factor: Rational, node: Expression) => addMultiple(NO_WEIGHT, factor, weightOf(node));
    for (const node of topologicalOrder(roots)) {
      if (node.kind === "symbol") weights.set(node, weightOfName(node.name));
      if (node.kind === "power") weights.set(node, times(rational(node.exponent), node.base));
      if (node.kind === "call") this.requireEqual(weightOf(node.argument), NO_WEIGHT);
      if (node.kind === "realPower") {
        const { base, exponent } = node;
        if (exponent.kind === "number") weights.set(node, times(exponent.value, base));
        else for (const part of [base, exponent]) this.requireEqual(weightOf(part), NO_WEIGHT);
      }
      if (node.kind === "product") {
        weights.set(
          node,
          node.factors.map(weightOf).reduce((a, b) => addMultiple(a, QQ.one, b)),
        );
      }
      if (node.kind === "sum") {
        const [first, ...others] = node.terms.map(weightOf);
        for (const other of others) this.requireEqual(first, other);
        weights.set(node, first);
      }
    }
    return roots.map((root) => (root.kind === "number" && QQ.isZero(root.value) ? null : weightOf(root)));
  }

  requireEqual(a: Weights | null, b: Weights): void {
    if (!a) return;
    const form = difference(a, b);
    let rest = form;
    for (const [name, weight] of form) {
      const row = this.solved.get(name);
      if (row) rest = addMultiple(rest, QQ.neg(weight), row);
    }
    for (const [pivot, weight] of rest) {
      const row = addMultiple(NO_WEIGHT, QQ.inv(weight), rest);
      for (const [name, other] of this.solved) {
        const entry = other.get(pivot);
        if (entry) this.solved.set(name, addMultiple(other, QQ.neg(entry), row));
      }
      this.solved.set(pivot, row);
      return;
    }
  }

  /** A basis. */
  solutions(): Weights[] {
    const basis = new Map<string, Map<string, Rational>>();
    for (const name of this.unknowns) if (!this.solved.has(name)) basis.set(name, new Map([[name, QQ.one]]));
    for (const [pivot, row] of this.solved) {
      for (const [name, weight] of row) basis.get(name)?.set(pivot, QQ.neg(weight));
    }
    return [...basis.values()];
  }
}
