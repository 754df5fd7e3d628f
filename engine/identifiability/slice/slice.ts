import { DivisionByZero } from "../../algebra/arithmetic/field.ts";
import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { QQ, type Rational, rational } from "../../algebra/arithmetic/rational.ts";
import { RowSpace } from "../../algebra/arithmetic/row-space.ts";
import { type Polynomial, variablesOf } from "../../algebra/polynomial/polynomial.ts";
import { InputError } from "../../errors.ts";
import { evaluate, isRational, number, symbolsOf, topologicalOrder } from "../../model/expression.ts";
import { cutToOutputs, parametersOf, rightSidesOf, substituteInModel } from "../../model/model.ts";
import { divisorsOf, keepsSigns, remaindersOf } from "../../model/signs.ts";
import type { Expression, Model } from "../../model/types.ts";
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

/** True only if no denominator of the model, and no argument of a logarithm, vanishes on the whole slice. */
export function isDefinedOn(model: Model, slice: Slice, random: Random): boolean {
  const field = randomPrimeField(random);
  const values = (roots: readonly Expression[]) =>
    evaluate(roots, field, pointOnSlice(symbolsOf(roots), slice, field, random));
  if (isRational(rightSidesOf(model))) return nullAtPole(() => values(rightSidesOf(model))) !== null;
  // Only the rational parts have values modulo a prime. The others fold to 0, if at all, when the numbers are put in.
  const areNonzero = () => {
    const roots = rightSidesOf(onSlice(model, slice));
    const logged = topologicalOrder(roots).flatMap((node) =>
      node.kind === "call" && node.name === "log" ? node.argument : [],
    );
    return !values([...divisorsOf(roots), ...logged].filter((node) => isRational([node]))).includes(0);
  };
  try {
    return areNonzero();
  } catch (error) {
    if (error instanceof DivisionByZero || error instanceof InputError) return false;
    throw error;
  }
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

/**
 * Positive values, as plain as `accepts` allows. It must accept almost all. The names in the `remainders`, such as r in
 * 1 - r, get fractions that keep those from turning negative.
 */
export function positiveValues(
  names: readonly string[],
  accepts: (slice: Slice) => boolean,
  random: Random,
  remainders: readonly Polynomial[] = [],
): Slice {
  const shares = new Set(variablesOf(remainders));
  const attempts = [
    () => 1,
    () => 2,
    (index: number) => index + 2,
    ...[10, 100, 1e4, 1e6, 1e8].map((bound) => () => 1 + random.below(bound)),
  ];
  const slices = attempts.map((integer) => new Map(names.map((name, index) => [name, rational(integer(index))])));
  const withShares = slices.map(
    (slice) => new Map([...slice].map(([name, value]) => [name, shares.has(name) ? QQ.inv(value) : value])),
  );
  const preferred = names.some((name) => shares.has(name))
    ? withShares.filter((slice) => keepsSigns(remainders, slice))
    : [];
  const found = [...preferred, ...slices].find(accepts);
  if (!found) throw new Error(`no admissible values were found for ${names.join(", ")}`);
  return found;
}

/** Like positiveValues, with as many zeros and ones as it can find: a zero takes terms out of the model. */
export function smallestValues(
  names: readonly string[],
  accepts: (slice: Slice) => boolean,
  random: Random,
  remainders: readonly Polynomial[] = [],
): Slice {
  if (names.length === 0 || accepts(allAt(names, 0))) return allAt(names, 0);
  let slice = positiveValues(names, accepts, random, remainders);
  if (names.length === 1) return slice;
  for (const name of names) {
    const plainer = QQ.equals(slice.get(name) as Rational, QQ.one) ? [QQ.zero] : [QQ.zero, QQ.one];
    const changed = plainer.map((value) => new Map(slice).set(name, value));
    slice = changed.find((each) => keepsSigns(remainders, each) && accepts(each)) ?? slice;
  }
  return slice;
}

/** The slice, with values too for the unknown parameters that reach no output of the reduced model. */
export function withHiddenParameters(model: Model, slice: Slice, reduced: Model, random: Random): Slice {
  const reached = new Set([...parametersOf(cutToOutputs(reduced)), ...model.known, ...slice.keys()]);
  const hidden = [...parametersOf(model), ...(model.cancelled ?? [])].filter((name) => !reached.has(name));
  if (hidden.length === 0) return slice;
  const joined = (values: Slice) => new Map([...slice, ...values]);
  return joined(
    positiveValues(hidden, (values) => isDefinedOn(model, joined(values), random), random, remaindersOf(model)),
  );
}
