import type { Field } from "../../../engine/algebra/arithmetic/field.ts";
import type { PrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { reduceModulo } from "../../../engine/algebra/polynomial/modular.ts";
import { Polynomial } from "../../../engine/algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../../engine/algebra/polynomial/rational-function.ts";

export function names(count: number) {
  return Array.from({ length: count }, (_, index) => `x${index}`);
}

/** A nonzero polynomial of at most the given number of terms and total degree. */
export function randomPolynomial<T>(
  field: Field<T>,
  random: Random,
  { variables = names(3), terms = 4, degree = 3, height = 9 } = {},
): Polynomial<T> {
  const list = Array.from({ length: terms }, () => {
    const exponents = variables.map(() => 0);
    for (let left = random.below(degree + 1); left > 0; left--) {
      exponents[random.below(variables.length)]++;
    }
    const sign = random.below(2) === 0 ? 1 : -1;
    return { exponents, coefficient: field.fromInteger(sign * (1 + random.below(height))) };
  });
  const polynomial = Polynomial.fromTerms(field, variables, list);
  return polynomial.isZero() ? Polynomial.one(field) : polynomial;
}

export function blackBox(
  variables: string[],
  functions: RationalFunction[],
  isUnlucky = (_point: number[], _field: PrimeField) => false,
) {
  const box = {
    variables,
    count: functions.length,
    evaluations: 0,
    evaluate(field: PrimeField, points: number[][]) {
      box.evaluations += points.length;
      const parts = functions.map((f) => [f.numerator, f.denominator].map((part) => reduceModulo(part, field)));
      return points.map((point) => {
        if (isUnlucky(point, field)) return null;
        const at = new Map(variables.map((name, j) => [name, point[j]]));
        return parts.map(([top, bottom]) => field.div(top.evaluate(at), bottom.evaluate(at)));
      });
    },
  };
  return box;
}
