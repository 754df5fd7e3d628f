import { childrenOf, symbolsOf, topologicalOrder } from "./expression.ts";
import { rightSidesOf } from "./model.ts";
import { divisorsOf } from "./signs.ts";
import type { Expression, Model } from "./types.ts";

/** The model with other states, and with right sides for those and then for its outputs. */
export function withRightSides(model: Model, states: readonly string[], rightSides: readonly Expression[]): Model {
  const table = (names: readonly string[], offset: number) =>
    new Map(names.map((name, index) => [name, rightSides[offset + index]]));
  const { inputs, known } = model;
  return { states: table(states, 0), outputs: table([...model.outputs.keys()], states.length), inputs, known };
}

/** Whether no state or input is written below a line. Parameters may be. */
export function isWrittenAsPolynomials(model: Model): boolean {
  const moving = new Set([...model.states.keys(), ...model.inputs]);
  return !symbolsOf(divisorsOf(rightSidesOf(model))).some((name) => moving.has(name));
}

/** Whether it is written as affine in its states and inputs. */
export function isLinear(model: Model): boolean {
  const signals = new Set([...model.states.keys(), ...model.inputs]);
  const moving = new Set<Expression>();
  return topologicalOrder(rightSidesOf(model)).every((node) => {
    const count = childrenOf(node).filter((child) => moving.has(child)).length;
    if (count > 0 || (node.kind === "symbol" && signals.has(node.name))) moving.add(node);
    return count === 0 || node.kind === "sum" || (node.kind === "product" && count === 1);
  });
}
