// Changes of sign that keep the equations, such as K to -K in a Hill term with K^2.
import { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { childrenOf, topologicalOrder, ZERO } from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { type Functions, variable } from "../../model/rational-model.ts";
import type { Expression, Model } from "../../model/types.ts";

/** A basis of the sets of `names` whose signs can change together. It is linear algebra modulo 2. */
export function signChanges(model: Model, names: readonly string[]): Functions[] {
  // A set of names is a mask, and a node changes its sign if an odd number of those in its mask do.
  const bits = new Map(names.map((name, column) => [name, 1n << BigInt(column)]));
  const masks = new Map<Expression, bigint>();
  const maskOf = (node: Expression) => masks.get(node) ?? 0n;
  const even = new Set<bigint>();
  for (const node of topologicalOrder(rightSidesOf(model))) {
    const operands = childrenOf(node).map(maskOf);
    if (node.kind === "symbol") masks.set(node, bits.get(node.name) ?? 0n);
    if (node.kind === "power" && node.exponent % 2 !== 0) masks.set(node, operands[0]);
    if (node.kind === "product")
      masks.set(
        node,
        operands.reduce((a, b) => a ^ b),
      );
    if (node.kind === "sum") {
      masks.set(node, operands[0]);
      for (const operand of operands) even.add(operand ^ operands[0]);
    }
  }
  for (const [name, rate] of model.states) if (rate !== ZERO) even.add(maskOf(rate) ^ (bits.get(name) ?? 0n));
  for (const output of model.outputs.values()) even.add(maskOf(output));

  const conditions = new RowSpace(new PrimeField(2), names.length);
  for (const mask of even) conditions.add([...bits.values()].map((bit) => Number((mask & bit) !== 0n)));
  return conditions
    .nullSpace()
    .map((vector) => new Map(names.flatMap((name, column) => (vector[column] ? [[name, variable(name).neg()]] : []))));
}
