import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { evaluate, number, symbolsOf } from "../../model/expression.ts";
import { cutToOutputs, parametersOf, rightSidesOf, substituteInModel } from "../../model/model.ts";
import type { Model } from "../../model/types.ts";
import { analyseLocally } from "../local/analyse.ts";
import { nullAtPole } from "../local/tangent.ts";

/** Numbers for the names that the outputs leave free. The rest then have finitely many values. */
export type Slice = ReadonlyMap<string, Rational>;

/** How many independent functions of the parameters, and of the states, the outputs determine. */
export interface Ranks {
  readonly transcendenceDegree: number;
  readonly observableDimension: number;
}

export function onSlice(model: Model, slice: Slice): Model {
  if (slice.size === 0) return model;
  return substituteInModel(model, new Map([...slice].map(([name, value]) => [name, number(value)])));
}

/** The slice's values, and random ones for the other names. */
export function pointOnSlice(
  names: readonly string[],
  slice: Slice,
  field: PrimeField,
  random: Random,
): Map<string, number> {
  const residue = (value: Rational | undefined) => (value ? field.fromRational(value) : field.random(random));
  return new Map(names.map((name) => [name, residue(slice.get(name))]));
}

/** True only if no denominator of the model vanishes on the whole slice. */
export function isDefinedOn(model: Model, slice: Slice, random: Random): boolean {
  const field = randomPrimeField(random);
  const roots = rightSidesOf(model);
  return nullAtPole(() => evaluate(roots, field, pointOnSlice(symbolsOf(roots), slice, field, random))) !== null;
}

/** With both ranks kept, the jets of the slice are dense among all jets, so the input-output equations stay. */
export function keepsRanks(model: Model, slice: Slice, ranks: Ranks, random: Random): boolean {
  if (!isDefinedOn(model, slice, random)) return false;
  const after = analyseLocally(cutToOutputs(onSlice(model, slice)), random);
  return (
    after.transcendenceDegree === ranks.transcendenceDegree && after.observableDimension === ranks.observableDimension
  );
}

/** The names, one for each column, that are left over when a column basis is taken greedily in the given order. */
export function dependentNames(
  field: PrimeField,
  rows: readonly ArrayLike<number>[],
  names: readonly string[],
  order: readonly string[] = names,
): string[] {
  const position = new Map(names.map((name, column) => [name, column]));
  const columns = new RowSpace(field, rows.length);
  return order.filter((name) => !columns.add(rows.map((row) => row[position.get(name) as number])));
}

function allAt(names: readonly string[], value: number): Slice {
  return new Map(names.map((name) => [name, rational(value)]));
}

/** Positive values, as small as `accepts` allows. It must accept almost all. */
export function positiveValues(names: readonly string[], accepts: (slice: Slice) => boolean, random: Random): Slice {
  const attempts = [allAt(names, 1), allAt(names, 2), new Map(names.map((name, index) => [name, rational(index + 2)]))];
  for (const bound of [10, 100, 1e4, 1e6, 1e8]) {
    attempts.push(new Map(names.map((name) => [name, rational(1 + random.below(bound))])));
  }
  const found = attempts.find(accepts);
  if (!found) throw new Error(`no admissible values were found for ${names.join(", ")}`);
  return found;
}

/** Like positiveValues, with as many zeros and ones as it can find: a zero takes terms out of the model. */
export function smallestValues(names: readonly string[], accepts: (slice: Slice) => boolean, random: Random): Slice {
  if (names.length === 0 || accepts(allAt(names, 0))) return allAt(names, 0);
  let slice = positiveValues(names, accepts, random);
  if (names.length === 1) return slice;
  for (const name of names) {
    const smaller = [0n, 1n].filter((value) => value < (slice.get(name) as Rational).num);
    slice = smaller.map((value) => new Map(slice).set(name, rational(value))).find(accepts) ?? slice;
  }
  return slice;
}

/** The slice, with values too for the unknown parameters that reach no output of the reduced model. */
export function withHiddenParameters(model: Model, slice: Slice, reduced: Model, random: Random): Slice {
  const reached = new Set([...parametersOf(cutToOutputs(reduced)), ...model.known, ...slice.keys()]);
  const hidden = [...parametersOf(model), ...(model.cancelled ?? [])].filter((name) => !reached.has(name));
  if (hidden.length === 0) return slice;
  const joined = (values: Slice) => new Map([...slice, ...values]);
  return joined(positiveValues(hidden, (values) => isDefinedOn(model, joined(values), random), random));
}
