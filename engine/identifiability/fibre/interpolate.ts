// Functions that are constant on each fibre, recovered from their values on many fibres.
import type { PrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { interpolateRationalFunctions } from "../../algebra/polynomial/interpolation/interpolate.ts";
import type { RationalFunction } from "../../algebra/polynomial/rational-function.ts";
import type { FibreFamily } from "./family.ts";
import type { Fibre } from "./fibre.ts";
import { project } from "./relations.ts";

export interface Effort {
  readonly maxDegree: number;
  readonly maxEvaluations: number;
}

export const FULL_EFFORT: Effort = { maxDegree: 80, maxEvaluations: 60_000 };
/** Enough for any answer that is pleasant to read. */
export const LIGHT_EFFORT: Effort = { maxDegree: 8, maxEvaluations: 500 };

function blackBox(family: FibreFamily, count: number, read: (fibre: Fibre) => number[] | null) {
  return {
    variables: [...family.coordinates],
    count,
    evaluate: (field: PrimeField, points: readonly ArrayLike<number>[]) =>
      family.at(field, points).map((fibre) => fibre && read(fibre)),
  };
}

/**
 * Each function's value on the fibre, as a function of the family's coordinates. Null for a function that is not
 * constant on fibres, or whose answer is too large.
 */
export function interpolateValues(
  family: FibreFamily,
  functions: readonly RationalFunction[],
  random: Random,
  effort = FULL_EFFORT,
): (RationalFunction | null)[] {
  const constant = functions.filter((f) => family.sample.value(f) !== null);
  if (constant.length === 0) return functions.map(() => null);
  const read = (fibre: Fibre) => {
    const values = constant.map((f) => fibre.value(f));
    return values.every((value) => value !== null) ? values : null;
  };
  const found = interpolateRationalFunctions(blackBox(family, constant.length, read), random, effort);
  return functions.map((f) => found[constant.indexOf(f)] ?? null);
}

/** The sums of the monomials over each fibre, but for those that are constant or too large. */
export function interpolateTraces(
  family: FibreFamily,
  monomials: readonly (readonly string[])[],
  random: Random,
): RationalFunction[] {
  const read = (fibre: Fibre) => monomials.map((monomial) => fibre.trace(monomial));
  const found = interpolateRationalFunctions(blackBox(family, monomials.length, read), random, FULL_EFFORT);
  return found.flatMap((f) => (f && !f.isConstant() ? f : []));
}

/**
 * The coefficients of the basis of the fibre's projection to `names`, in batches of rising degree. Together they
 * generate all invariants of the projection, and those of low degree mostly suffice (Demin and Pogudin).
 */
export function* relationCoefficients(
  family: FibreFamily,
  names: readonly string[],
  random: Random,
): Generator<RationalFunction[]> {
  const coefficients = (fibre: Fibre) => project(fibre, names).relations.flatMap(({ tail }) => tail);
  const sample = coefficients(family.sample);
  const read = (fibre: Fibre) => {
    const values = coefficients(fibre);
    return values.length === sample.length ? values : null;
  };
  const box = blackBox(family, sample.length, read);
  const { field } = family.sample;
  // Many coefficients repeat, up to sign.
  const magnitudes = sample.map((value) => Math.min(value, field.neg(value)));
  let pending = [...new Map(magnitudes.map((value, index) => [value, index])).values()];
  pending = pending.filter((index) => magnitudes[index] > 1);
  for (const maxDegree of [1, 2, 3, 4, 6, 9, 14, 24, 48]) {
    if (pending.length === 0) return;
    const found = interpolateRationalFunctions(box, random, {
      ...FULL_EFFORT,
      maxDegree,
      only: pending,
    });
    const fresh = pending.flatMap((index) => found[index] ?? []).filter((f) => !f.isConstant());
    pending = pending.filter((index) => !found[index]);
    if (fresh.length > 0) yield fresh;
  }
}
