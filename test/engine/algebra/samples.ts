import type { Field } from "../../../engine/algebra/arithmetic/field.ts";
import type { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { Polynomial } from "../../../engine/algebra/polynomial/polynomial.ts";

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
