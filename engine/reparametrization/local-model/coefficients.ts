// The parts of a model's equations that hold parameters alone.
import {
  childrenOf,
  mapChildren,
  negate,
  product,
  sum,
  symbol,
  symbolsOf,
  topologicalOrder,
} from "../../model/expression.ts";
import { rightSidesOf } from "../../model/model.ts";
import { toRationalFunction } from "../../model/rational.ts";
import { withRightSides } from "../../model/right-sides.ts";
import { signOf } from "../../model/signs.ts";
import { expandsWithin } from "../../model/size.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Quotient } from "./quotient.ts";
import { NODE_WORK, type Work } from "./work.ts";

/** A longer coefficient takes long to expand, and nobody would read it in the map. */
const MAX_MERGED_TERMS = 200;

/** The terms of a sum, or the factors of a product, that do not vary in time. Numerical factors are left out. */
interface Coefficient {
  readonly operands: readonly Expression[];
  readonly value: Expression;
}

/** The coefficient of each sum and product. */
export function coefficientsOf(model: Model): Map<Expression, Coefficient> {
  const varying = new Set([...model.states.keys(), ...model.inputs].map(symbol));
  const found = new Map<Expression, Coefficient>();
  for (const node of topologicalOrder(rightSidesOf(model))) {
    if (childrenOf(node).some((child) => varying.has(child))) varying.add(node);
    if (node.kind !== "sum" && node.kind !== "product") continue;
    const operands = childrenOf(node).filter(
      (child) => !varying.has(child) && (node.kind === "sum" || child.kind !== "number"),
    );
    found.set(node, { operands, value: (node.kind === "sum" ? sum : product)(operands) });
  }
  return found;
}

/**
 * One name for a coefficient that is the only place of two or more of the `moving` parameters, such as a^2 + b^2. This
 * needs no rational way back. Null if there is no such coefficient.
 */
export function withMergedParameters(
  { model, meanings }: Quotient,
  moving: readonly string[],
  work: Work,
): Quotient | null {
  const coefficients = coefficientsOf(model);
  const nodes = topologicalOrder(rightSidesOf(model));
  const rightSidesWith = (value: Expression, replacement: Expression) => {
    work.spend(NODE_WORK * nodes.length);
    const images = new Map<Expression, Expression>();
    const image = (node: Expression) => images.get(node) as Expression;
    for (const node of nodes) {
      const own = coefficients.get(node);
      const others = childrenOf(node).filter((child) => !own?.operands.includes(child));
      const combine = node.kind === "sum" ? sum : product;
      images.set(node, own?.value === value ? combine([replacement, ...others.map(image)]) : mapChildren(node, image));
    }
    return rightSidesOf(model).map(image);
  };
  for (const value of new Set([...coefficients.values()].map(({ value }) => value))) {
    const held = symbolsOf([value]).filter((name) => moving.includes(name));
    if (held.length < 2 || !expandsWithin([value], MAX_MERGED_TERMS)) continue;
    const elsewhere = symbolsOf(rightSidesWith(value, symbol("#merged")));
    const f = toRationalFunction(value);
    const [name, another] = held.filter((own) => !elsewhere.includes(own) && f.variables.includes(own));
    if (another === undefined) continue;
    const isNegative = signOf(f) < 0;
    return {
      model: withRightSides(
        model,
        [...model.states.keys()],
        rightSidesWith(value, isNegative ? negate(symbol(name)) : symbol(name)),
      ),
      meanings: new Map(meanings).set(name, (isNegative ? f.neg() : f).substitute(meanings)),
    };
  }
  return null;
}
