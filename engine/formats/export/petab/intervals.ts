import { childrenOf, topologicalOrder } from "../../../model/expression.ts";
import { toDouble } from "../../../model/simulation/floating.ts";
import type { Expression, FunctionName } from "../../../model/types.ts";

export type Interval = readonly [lower: number, upper: number];

const EVERYTHING: Interval = [-Infinity, Infinity];

const spanOf = (values: number[]): Interval => [Math.min(...values), Math.max(...values)];

function multiply(a: Interval, b: Interval): Interval {
  // Of the ends, 0 times infinity is 0: the interval holds only finite numbers.
  return spanOf(a.flatMap((left) => b.map((right) => (left === 0 || right === 0 ? 0 : left * right))));
}

function raise([lower, upper]: Interval, exponent: number): Interval {
  if (exponent > 0) return spanOf([lower ** exponent, upper ** exponent, ...(lower < 0 && upper > 0 ? [0] : [])]);
  const [least, most] = raise([lower, upper], -exponent);
  if (least >= 0) return [1 / most, 1 / Math.abs(least)];
  return most <= 0 ? [-1 / Math.abs(most), 1 / least] : EVERYTHING;
}

function call(name: FunctionName, [lower, upper]: Interval): Interval {
  if (name === "exp") return [Math.exp(lower), Math.exp(upper)];
  return name === "log" ? [Math.log(Math.max(lower, 0)), Math.log(upper)] : [-1, 1];
}

/** Up to rounding, it holds every value that the formula takes in the box. It may hold more. */
export function enclosure(formula: Expression, box: (name: string) => Interval): Interval {
  const intervals = new Map<Expression, Interval>();
  const compute = (node: Expression, parts: Interval[]): Interval => {
    switch (node.kind) {
      case "number":
        return spanOf([toDouble(node.value)]);
      case "symbol":
        return box(node.name);
      case "sum":
        return parts.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
      case "product":
        return parts.reduce(multiply);
      case "power":
        return raise(parts[0], node.exponent);
      case "realPower":
        return call("exp", multiply(call("log", parts[0]), parts[1]));
      case "call":
        return call(node.name, parts[0]);
    }
  };
  for (const node of topologicalOrder([formula])) {
    const interval = compute(
      node,
      childrenOf(node).map((child) => intervals.get(child) as Interval),
    );
    intervals.set(node, interval.some(Number.isNaN) ? EVERYTHING : interval);
  }
  return intervals.get(formula) as Interval;
}

/** Few enough digits to read. Rounding to them outwards also covers the rounding inside `enclosure`. */
const DIGITS = 4;

export function roundedOutwards([lower, upper]: Interval): Interval {
  const beyond = (value: number, direction: number) => {
    if (value === 0 || !Number.isFinite(value)) return value;
    const rounded = Number(value.toPrecision(DIGITS));
    if ((rounded - value) * direction >= 0) return rounded;
    const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) - DIGITS + 1);
    return Number((rounded + direction * unit).toPrecision(DIGITS + 1));
  };
  return [beyond(lower, -1), beyond(upper, 1)];
}
