// Where a trajectory starts and what drives it. Every series of a solution takes that from a Start.
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import type { NonRational } from "../graph.ts";

export interface Start<V = number> {
  /** A parameter's value or a state's initial value. */
  value(name: string): V;
  /** A Taylor coefficient of an input. One trajectory asks for each once. */
  input(name: string, order: number): V;
  /** The value at time 0 of a term that is not rational, given that of its argument (see argumentOf). */
  term(term: NonRational, argument: V): V;
}

/** The `term` of a Start for rational models. */
export function noTerms(): never {
  throw new TypeError("a point alone does not determine a term that is not rational");
}

/** Starts at the point. The values that it lacks, and the inputs' derivatives, are drawn anew for each trajectory. */
export function genericStart<V>(point: ReadonlyMap<string, V>, draw: () => V): Start<V> {
  const value = (name: string) => point.get(name) ?? draw();
  return { value, input: (name, order) => (order === 0 ? value(name) : draw()), term: noTerms };
}

/** A generic start modulo a prime. */
export function startAt(field: PrimeField, point: ReadonlyMap<string, number>, random: Random): Start {
  return genericStart(point, () => field.random(random));
}
