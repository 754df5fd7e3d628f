import { integerGcd } from "../../../algebra/arithmetic/integer.ts";
import { randomPrimeField } from "../../../algebra/arithmetic/prime-field.ts";
import { Random } from "../../../algebra/arithmetic/random.ts";
import { randomPoint, reduceModulo } from "../../../algebra/polynomial/modular.ts";
import type { Polynomial } from "../../../algebra/polynomial/polynomial.ts";
import type { RationalFunction } from "../../../algebra/polynomial/rational-function.ts";
import { UnivariateRing } from "../../../algebra/polynomial/univariate.ts";
import { variable } from "../../../model/rational-model.ts";
import { integer } from "../../first-order/nested.ts";
import { A, B } from "./germ.ts";

const MAX_HEIGHT = 12;
const MAX_HEIGHT_WITH_PARAMETERS = 5;
const MAX_LINES = 1500;
/** A fibre without a rational point passes each prime with probability about 2/3 or less. */
const PRIMES = 10;

/**
 * Simple values of A above which the curve seems to have a rational point. The output of a model that a person wrote
 * takes such a value where the state is 0 or infinite, and a point there gives that model back.
 */
export function* promisingAbscissas(curve: Polynomial): Generator<RationalFunction> {
  const random = new Random(1);
  const parameters = curve.variables.filter((name) => name !== A && name !== B);
  const images = Array.from({ length: PRIMES }, () => {
    const field = randomPrimeField(random);
    const point = randomPoint(field, parameters, random);
    return { field, point, image: reduceModulo(curve, field).specialize(point) };
  });
  let count = 0;
  for (const value of simpleValues(parameters)) {
    if (++count > MAX_LINES) return;
    const hasRoots = images.every(({ field, point, image }) => {
      const [above, below] = [value.numerator, value.denominator].map((part) =>
        reduceModulo(part, field).evaluate(point),
      );
      const ring = new UnivariateRing(field);
      const fibre = ring.fromPolynomial(image.specialize(new Map([[A, field.div(above, below)]])));
      return fibre.length > 1 && ring.gcd(fibre, ring.sub(ring.powMod(ring.x, field.prime, fibre), ring.x)).length > 1;
    });
    if (hasRoots) yield value;
  }
}

/** Fractions of small height, times a parameter, its inverse or a quotient of two. */
function* simpleValues(parameters: readonly string[]): Generator<RationalFunction> {
  const factors = [integer(1), ...parameters.map(variable)];
  const monomials = factors.flatMap((above) =>
    factors.filter((below) => below !== above).map((below) => above.div(below)),
  );
  for (let height = 1; height <= MAX_HEIGHT; height++) {
    for (let other = 1; other <= height; other++) {
      if (integerGcd(BigInt(height), BigInt(other)) !== 1n) continue;
      const fraction = integer(height).div(integer(other));
      for (const number of height === 1 ? [fraction] : [fraction, fraction.inv()]) {
        const values = [number, ...(height <= MAX_HEIGHT_WITH_PARAMETERS ? monomials.map((m) => m.mul(number)) : [])];
        yield* values.flatMap((value) => [value, value.neg()]);
      }
    }
  }
}
