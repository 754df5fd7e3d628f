// A parameter that occurs only as a power, like K in a Hill term K^4, is identifiable at best as that power. Taking the
// power for the parameter divides the size of every fibre by the exponent.
import { integerGcd } from "../../algebra/arithmetic/integer.ts";
import { QQ } from "../../algebra/arithmetic/rational.ts";
import { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import { childrenOf, mapChildren, power, topologicalOrder } from "../../model/expression.ts";
import { parametersOf, rightSidesOf } from "../../model/model.ts";
import { withRightSides } from "../../model/right-sides.ts";
import type { Expression, Model } from "../../model/types.ts";
import type { Slice } from "./slice.ts";

export interface Deflation {
  readonly model: Model;
  readonly slice: Slice;
  /** The power that each changed name now stands for. */
  readonly powers: ReadonlyMap<string, RationalFunction>;
}

/** For each unknown parameter, the greatest common divisor of the exponents with which it occurs. */
export function exponentDivisors(model: Model): Map<string, number> {
  const roots = rightSidesOf(model);
  const unknown = parametersOf(model).filter((name) => !model.known.includes(name));
  const divisors = new Map(unknown.map((name) => [name, 0]));
  const occurs = (node: Expression, exponent: number) => {
    const sofar = node.kind === "symbol" ? divisors.get(node.name) : undefined;
    if (node.kind === "symbol" && sofar !== undefined)
      divisors.set(node.name, Number(integerGcd(BigInt(sofar), BigInt(exponent))));
  };
  for (const root of roots) occurs(root, 1);
  for (const node of topologicalOrder(roots))
    for (const child of childrenOf(node)) occurs(child, node.kind === "power" ? node.exponent : 1);
  return divisors;
}

export function deflate(model: Model, slice: Slice): Deflation {
  const roots = rightSidesOf(model);
  const divisors = exponentDivisors(model);
  const images = new Map<Expression, Expression>();
  const image = (node: Expression) => images.get(node) as Expression;
  for (const node of topologicalOrder(roots)) {
    const divisor = node.kind === "power" && node.base.kind === "symbol" && divisors.get(node.base.name);
    images.set(
      node,
      node.kind === "power" && divisor ? power(node.base, node.exponent / divisor) : mapChildren(node, image),
    );
  }
  const changed = [...divisors].filter(([, divisor]) => divisor > 1);
  return {
    model: withRightSides(model, [...model.states.keys()], roots.map(image)),
    slice: new Map([...slice].map(([name, value]) => [name, QQ.pow(value, divisors.get(name) ?? 1)])),
    powers: new Map(changed.map(([name, divisor]) => [name, RationalFunction.variable(QQ, name).pow(divisor)])),
  };
}
