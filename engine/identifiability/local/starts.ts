import { type PrimeField, randomPrimeField } from "../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../algebra/arithmetic/random.ts";
import { InputError } from "../../errors.ts";
import { isRational } from "../../model/expression.ts";
import { cutToOutputs, parametersOf, rightSidesOf } from "../../model/model.ts";
import { type Start, startAt } from "../../model/series/start.ts";
import type { Model } from "../../model/types.ts";
import { nullAtPole } from "./tangent.ts";
import { TermBasis } from "./terms/basis.ts";
import { checkIndependence } from "./terms/independence.ts";
import { TermValues } from "./terms/term-values.ts";

/** A random point is a pole with a probability of about 2^-30 for each denominator. */
const ATTEMPTS = 4;

/**
 * Runs a computation at a random prime and random parameters, with a supply of experiments that start at random.
 * It may throw DivisionByZero, and is then run again elsewhere.
 */
export function atGenericPoint<T>(
  model: Model,
  random: Random,
  compute: (field: PrimeField, nextStart: () => Start) => T,
): T {
  const parameters = parametersOf(model);
  const roots = rightSidesOf(cutToOutputs(model));
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const found = nullAtPole(() => {
      if (isRational(roots)) {
        const field = randomPrimeField(random);
        const point = new Map(parameters.map((name) => [name, field.random(random)]));
        return compute(field, () => startAt(field, point, random));
      }
      const values = new TermValues(new TermBasis(roots), new Set(parameters), random);
      checkIndependence(values, random);
      return compute(values.field, () => values.experiment());
    });
    if (found !== null) return found;
  }
  throw new InputError("invalid", "a denominator, or the argument of a logarithm, is zero for all values of its names");
}
