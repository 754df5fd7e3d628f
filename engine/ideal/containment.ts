import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { normalForms } from "../groebner/quotient.ts";
import { randomPoint, reduceModulo } from "../polynomial/modular.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import { type Ideal, parametersOfIdeal, type Search } from "./ideal.ts";

/** Whether the ideal of a basis from `groebnerBasis` holds them all, at a random point modulo a prime. */
export function containsAll(basis: Ideal, polynomials: readonly Polynomial[], { random }: Search): boolean {
  const { variables, generators } = basis;
  const field = randomPrimeField(random);
  const point = randomPoint(
    field,
    parametersOfIdeal({ variables, generators: [...generators, ...polynomials] }),
    random,
  );
  const image = (polynomial: Polynomial) => reduceModulo(polynomial, field).specialize(point);
  return normalForms(polynomials.map(image), generators.map(image), field, { variables }).every((rest) =>
    rest.isZero(),
  );
}
