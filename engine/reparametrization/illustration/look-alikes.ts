import type { Random } from "../../algebra/arithmetic/random.ts";
import { valueAt } from "../../formats/export/nominal.ts";
import { isRational, number, symbol } from "../../model/expression.ts";
import { fromDouble } from "../../model/simulation/floating.ts";
import { type Condition, type NameMap, preimageOf } from "../preimage/preimage.ts";
import { matchStates } from "./match-states.ts";
import type { Values } from "./scenario.ts";

/** A plot shows three of them at most. The others are spares, in case a run breaks down. */
const MAX_CONJUGATES = 6;

/** Other parameters and initial values with the same outputs: separate solutions, and free parameters doubled or halved. */
export function lookAlikes(map: NameMap, values: Values, random: Random): Values[] {
  const exact = new Map([...values].map(([name, value]) => [name, number(fromDouble(value))]));
  const conditions: Condition[] = [];
  for (const formula of map.parameters.values()) {
    const value = valueAt(formula, exact);
    if (value?.kind !== "number" || !isRational([formula])) return [];
    conditions.push([formula, value.value]);
  }
  const atValues = { ...map, model: { ...map.model, nominal: exact } };
  const { solutions, free, arbitrary } = preimageOf(atValues, conditions, random);
  const movable = [...free, ...arbitrary];
  const moved = (movable.length === 0 ? [] : [2, 0.5]).flatMap((factor) => {
    const choices = movable.map((name): Condition => [symbol(name), fromDouble(factor * (values.get(name) || 1))]);
    const distance = (other: Record<string, number>) =>
      Object.entries(other).filter(([name, value]) => differs(value, values.get(name) as number)).length;
    const found = preimageOf(atValues, [...conditions, ...choices], random).solutions;
    return found
      .toSorted((a, b) => Number(b.positive) - Number(a.positive) || distance(a.values) - distance(b.values))
      .slice(0, 1);
  });
  const conjugates = solutions
    .filter((solution) =>
      Object.entries(solution.values).some(([name, value]) => differs(value, values.get(name) as number)),
    )
    .slice(0, MAX_CONJUGATES);
  return [...conjugates.slice(0, 1), ...moved, ...conjugates.slice(1)].flatMap((solution) => {
    const start = new Map([...values, ...Object.entries(solution.values)]);
    // Experiments state their starts in the parameters.
    if (map.model.experiments) return [start];
    return matchStates([...map.states.values()], map.model.states, { start, target: values }, random) ?? [];
  });
}

export function differs(a: number, b: number): boolean {
  return Math.abs(a - b) > 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}
