import { randomPrimeField } from "../arithmetic/prime-field.ts";
import { unflatten } from "../groebner/flatten.ts";
import { normalForms } from "../groebner/quotient.ts";
import { randomPoint, reduceModulo } from "../polynomial/modular.ts";
import type { Polynomial } from "../polynomial/polynomial.ts";
import type { GenericImage } from "./basis.ts";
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

/** The same test for an ideal whose basis is known only modulo a prime. */
export function imageContainsAll(
  { images, order }: GenericImage,
  polynomials: readonly Polynomial[],
  { random }: Search,
): boolean {
  const { field, learned } = images;
  const parameters = parametersOfIdeal({ variables: order.variables, generators: polynomials });
  const point = new Map([...randomPoint(field, parameters, random), ...images.point]);
  const dividends = polynomials.map((polynomial) => reduceModulo(polynomial, field).specialize(point));
  const basis = unflatten(learned, learned.coefficients, field, order.variables);
  return normalForms(dividends, basis, field, order).every((rest) => rest.isZero());
}
