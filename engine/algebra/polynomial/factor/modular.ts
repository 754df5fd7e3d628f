import type { PrimeField } from "../../arithmetic/prime-field.ts";
import type { Random } from "../../arithmetic/random.ts";
import { type Univariate, UnivariateRing } from "../univariate.ts";

/** The product of all the irreducible factors of one degree. */
export interface DegreePart {
  readonly degree: number;
  readonly product: Univariate<number>;
}

/** For a monic squarefree polynomial: x^(p^d) - x is the product of the irreducibles whose degree divides d. */
export function splitByDegree(field: PrimeField, polynomial: Univariate<number>): DegreePart[] {
  const ring = new UnivariateRing(field);
  const parts: DegreePart[] = [];
  let rest = polynomial;
  let frobenius = ring.x;
  for (let degree = 1; 2 * degree < rest.length; degree++) {
    frobenius = ring.powMod(frobenius, field.prime, rest);
    const product = ring.gcd(rest, ring.sub(frobenius, ring.x));
    if (product.length === 1) continue;
    parts.push({ degree, product });
    rest = ring.divide(rest, product).quotient;
  }
  if (rest.length > 1) parts.push({ degree: rest.length - 1, product: rest });
  return parts;
}

/** Cantor and Zassenhaus, for an odd prime: the norm of a random element is a square modulo half of the factors. */
export function splitEqualDegree(field: PrimeField, part: DegreePart, random: Random): Univariate<number>[] {
  const { degree, product } = part;
  if (product.length - 1 === degree) return [product];
  const ring = new UnivariateRing(field);
  for (;;) {
    let conjugate = ring.trim(product.slice(1).map(() => random.below(field.prime)));
    let norm = conjugate;
    for (let k = 1; k < degree; k++) {
      conjugate = ring.powMod(conjugate, field.prime, product);
      norm = ring.remainder(ring.mul(norm, conjugate), product);
    }
    const divisor = ring.gcd(product, ring.sub(ring.powMod(norm, (field.prime - 1) / 2, product), ring.one));
    if (divisor.length === 1 || divisor.length === product.length) continue;
    const halves = [divisor, ring.divide(product, divisor).quotient];
    return halves.flatMap((half) => splitEqualDegree(field, { degree, product: half }, random));
  }
}
