import fc from "fast-check";
import { expect, test } from "vitest";
import { inLowestTerms } from "../../../engine/algebra/arithmetic/lowest-terms.ts";
import { rational } from "../../../engine/algebra/arithmetic/rational.ts";

const SMALL = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n, 41n, 43n, 47n, 53n, 59n, 61n];
const LARGE = [67n, 9293n, 2n ** 61n - 1n, 2n ** 127n - 1n];

const productOf = (primes, exponents) => primes.reduce((all, prime, at) => all * prime ** BigInt(exponents[at]), 1n);

test.each([
  ["small primes", SMALL.slice(0, 5), 20],
  ["more small primes than one word holds", SMALL, 2],
  ["powers too high for all words", [2n, 5n], 900],
  ["large primes", LARGE, 3],
  ["both kinds", [2n, 3n, 61n, ...LARGE], 6],
])("fractions over %s cancel as each does alone", (_, primes, highest) => {
  const product = fc
    .array(fc.nat(highest), { minLength: primes.length, maxLength: primes.length })
    .map((exponents) => productOf(primes, exponents));
  const fraction = fc
    .tuple(fc.bigInt(-999n, 999n), product, product)
    .map(([factor, num, den]) => ({ num: factor * num, den }));
  const multiple = productOf(
    primes,
    primes.map(() => highest),
  );
  fc.assert(
    fc.property(fc.array(fraction, { maxLength: 80, size: "max" }), (values) => {
      expect(inLowestTerms(values, multiple)).toEqual(values.map(({ num, den }) => rational(num, den)));
    }),
    { seed: 1, numRuns: 30 },
  );
});
