import { describe, expect, test } from "vitest";
import { PrimeField } from "../../../engine/algebra/arithmetic/prime-field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { QQ } from "../../../engine/algebra/arithmetic/rational.ts";
import { gcd } from "../../../engine/algebra/polynomial/gcd.ts";
import { resultant } from "../../../engine/algebra/polynomial/resultant.ts";
import { hasSingular, runSingular } from "../../support/singular.ts";
import { names, randomPolynomial } from "./samples.ts";

function expectZeros(characteristic: number, differences: string[]) {
  const ring = `ring r = ${characteristic}, (${names(30)}), dp;`;
  const lines = runSingular(ring + differences.map((text) => `${text};`).join("\n"));
  expect(lines).toEqual(differences.map(() => "0"));
}

describe.skipIf(!hasSingular).each([
  { characteristic: 0, counts: [1, 2, 3, 6, 30] },
  { characteristic: 536870909, counts: [1, 2, 3, 6, 30] },
  { characteristic: 32003, counts: [1, 3, 6] },
  { characteristic: 5, counts: [1, 2] },
])("against Singular in characteristic $characteristic", ({ characteristic, counts }) => {
  const field = (characteristic === 0 ? QQ : new PrimeField(characteristic)) as typeof QQ;

  test("gcds agree", () => {
    const random = new Random(1);
    const differences = Array.from({ length: 120 }, (_, round) => {
      const variables = names(counts[round % counts.length]);
      const height = round % 7 === 0 ? 1e15 : 9;
      const [a, b, c, d] = [0, 1, 2, 3].map(() =>
        randomPolynomial(field, random, { variables, height, terms: 1 + random.below(6) }),
      );
      const [left, right] = [a.mul(c).mul(d), b.mul(c).mul(d.pow(round % 3))];
      return `simplify(gcd(poly(${left}), poly(${right})), 1) - simplify(poly(${gcd(left, right)}), 1)`;
    });
    expectZeros(characteristic, differences);
  });

  test("resultants agree, with their sign", () => {
    const random = new Random(2);
    const differences = Array.from({ length: 60 }, () => {
      const [a, b] = [0, 1].map(() => randomPolynomial(field, random, { terms: 6, degree: 5 }));
      return `resultant(poly(${a}), poly(${b}), x0) - (${resultant(a, b, "x0")})`;
    });
    expectZeros(characteristic, differences);
  });
});
