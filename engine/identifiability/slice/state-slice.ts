// What the outputs say of the states when the parameters are given.
import { randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { parametersOf } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { observedSpace } from "../local/tangent.ts";
import { dependentNames, pointOnSlice, type Slice, smallestValues } from "./slice.ts";

function observe(model: Model, slice: Slice, random: Random) {
  const field = randomPrimeField(random);
  const point = pointOnSlice([...slice.keys()], slice, field, random);
  return observedSpace({ ...model, known: parametersOf(model) }, field, point, random);
}

/** Of the given states, those that the outputs determine nothing about beyond the earlier ones. Null at a pole. */
function dependentStates(model: Model, among: readonly string[], slice: Slice, random: Random): string[] | null {
  const space = observe(model, slice, random)?.space;
  return space ? dependentNames(space.field, space.reducedRows(), [...model.states.keys()], among) : null;
}

/** States whose initial values may be chosen freely, on a slice of the parameters that keeps the ranks. */
export function unobservedStates(model: Model, slice: Slice, random: Random): string[] {
  return dependentStates(model, [...model.states.keys()], slice, random) as string[];
}

/** The slice, with values too for enough states to leave the others locally observable. */
export function withUnobservedStates(model: Model, slice: Slice, random: Random): Slice {
  const free = unobservedStates(model, slice, random);
  const others = [...model.states.keys()].filter((name) => !free.includes(name));
  const joined = (values: Slice) => new Map([...slice, ...values]);
  const accepts = (values: Slice) => dependentStates(model, others, joined(values), random)?.length === 0;
  return joined(smallestValues(free, accepts, random));
}

/** For each output, how many Taylor coefficients determine all that it can, over the identifiable field. */
export function observabilityOrders(model: Model, random: Random): number[] {
  const orders = observe(model, new Map(), random)?.orders as number[];
  return orders.map((order) => order + 1);
}
