import { expect, test } from "vitest";
import { randomPrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { gcd } from "../../../engine/algebra/polynomial/gcd.ts";
import { gcdWithTerms } from "../../../engine/algebra/polynomial/gcd-with-terms.ts";
import { Polynomial } from "../../../engine/algebra/polynomial/polynomial.ts";
import { names, randomPolynomial } from "./samples.ts";

function multiples(random) {
  const field = randomPrimeField(random);
  const draw = (terms) => randomPolynomial(field, random, { terms, degree: 4, height: 1e6 });
  const inAllVariables = (f) => names(3).reduce((sum, name) => sum.add(Polynomial.variable(field, name)), f);
  const common = inAllVariables(draw(8));
  return [common.mul(inAllVariables(draw(5))), common.mul(inAllVariables(draw(6)))];
}

test("the terms of a gcd are enough to find its coefficients", () => {
  const random = new Random(1);
  for (let round = 0; round < 20; round++) {
    const [a, b] = multiples(random);
    const expected = gcd(a, b);
    const form = expected.mapCoefficients(a.field, () => 1);
    expect(`${gcdWithTerms(a, b, form, random, Infinity)?.monic()}`).toBe(`${expected.monic()}`);
  }
});

test("a gcd that costs too much is not started", () => {
  const random = new Random(2);
  const [a, b] = multiples(random);
  expect(gcdWithTerms(a, b, gcd(a, b), random, 10)).toBeNull();
});
