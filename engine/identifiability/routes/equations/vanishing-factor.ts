import type { PrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import type { Random } from "../../../algebra/arithmetic/random.ts";
import { splitByDegree, splitEqualDegree } from "../../../algebra/polynomial/factor/modular.ts";
import { henselSparse } from "../../../algebra/polynomial/factor/sparse-hensel.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import { type Univariate, UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { WorkLimitExceeded } from "../../../errors.ts";
import { UnluckyChoice } from "./elimination.ts";

/** Their subsets are tried one by one. */
const MAX_IMAGE_FACTORS = 12;

/**
 * The irreducible factor that vanishes at a generic zero of it. The polynomial is squarefree and primitive in the
 * leader. With the zero's other coordinates put in, the factor is the smallest divisor that has the root and lifts.
 */
export function vanishingFactor(
  field: PrimeField,
  polynomial: Polynomial<number>,
  leader: string,
  zero: ReadonlyMap<string, number>,
  random: Random,
  knownDegree?: number,
): Polynomial<number> {
  const ring = new UnivariateRing(field);
  const others = polynomial.variables.filter((name) => name !== leader);
  const point = new Map(others.map((name) => [name, zero.get(name) as number]));
  const image = ring.fromPolynomial(polynomial.specialize(point));
  const linear = ring.fromRoots([zero.get(leader) as number]);
  const { quotient, remainder } = ring.divide(ring.monic(image), linear);
  const isSquarefree = ring.gcd(image, ring.derivative(image)).length === 1;
  if (image.length <= polynomial.degreeIn(leader) || remainder.length > 0 || !isSquarefree) throw new UnluckyChoice();
  if (others.length === 0) return ring.toPolynomial(linear, leader);

  const factors = splitByDegree(field, quotient).flatMap((part) => splitEqualDegree(field, part, random));
  if (factors.length > MAX_IMAGE_FACTORS) throw new WorkLimitExceeded("factoring an input-output equation");
  let divisors: Univariate<number>[] = [linear];
  for (const factor of factors) divisors = divisors.flatMap((divisor) => [divisor, ring.mul(divisor, factor)]);
  for (const divisor of divisors.sort((a, b) => a.length - b.length).slice(0, -1)) {
    if (knownDegree !== undefined && divisor.length - 1 !== knownDegree) continue;
    const images = [divisor, ring.divide(image, divisor).quotient].map((part) => ring.toPolynomial(part, leader));
    const lifted = henselSparse(field, polynomial, leader, point, images, random);
    if (lifted && polynomial.divideExactly(lifted[0])) return lifted[0];
  }
  return polynomial;
}
