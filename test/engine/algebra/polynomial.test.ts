import { expect, test } from "vitest";
import { DivisionByZero } from "../../../engine/algebra/arithmetic/field.ts";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../engine/algebra/arithmetic/rational.ts";
import { gcd } from "../../../engine/algebra/polynomial/gcd.ts";
import { normalize } from "../../../engine/algebra/polynomial/normalize.ts";
import { Polynomial } from "../../../engine/algebra/polynomial/polynomial.ts";
import { RationalFunction } from "../../../engine/algebra/polynomial/rational-function.ts";
import { resultant, subresultants } from "../../../engine/algebra/polynomial/resultant.ts";
import { parseRationalFunction as parse } from "../../../engine/model/rational.ts";
import { names, randomPolynomial } from "./samples.ts";

const randomPoint = (variables: string[], random: Random) =>
  new Map(variables.map((name) => [name, rational(1 + random.below(1e6), 1 + random.below(9))]));

test("evaluation commutes with products and substitution, in up to 40 variables", () => {
  const random = new Random(1);
  for (let round = 0; round < 60; round++) {
    const variables = names([1, 3, 40][round % 3]);
    const options = { variables, terms: 8, degree: 6, height: round % 2 ? 9 : 1e12 };
    const [a, b] = [3, 7].map((den) => randomPolynomial(QQ, random, options).scale(rational(2, den)));
    const point = randomPoint(variables, random);
    expect(a.mul(b).evaluate(point)).toEqual(QQ.mul(a.evaluate(point), b.evaluate(point)));
    const composed = a.substitute(new Map([["x0", b]]));
    expect(composed.evaluate(point)).toEqual(a.evaluate(new Map(point).set("x0", b.evaluate(point))));
    expect(Polynomial.fromCoefficients(QQ, "x0", a.coefficientsIn("x0")).equals(a)).toBe(true);
  }
});

test("rational functions obey the product and chain rules, in lowest terms", () => {
  const random = new Random(2);
  const draw = () => RationalFunction.of(randomPolynomial(QQ, random), randomPolynomial(QQ, random, { terms: 2 }));
  for (let round = 0; round < 20; round++) {
    const [f, g] = [draw(), draw().add(parse("x1^4"))];
    const slope = (h: RationalFunction) => h.derivative("x0");
    expect(`${slope(f.mul(g))}`).toBe(
      `${slope(f)
        .mul(g)
        .add(f.mul(slope(g)))}`,
    );
    const images = new Map([["x0", g]]);
    expect(`${slope(f.substitute(images))}`).toBe(`${slope(f).substitute(images).mul(slope(g))}`);
  }
  expect(`${parse("(x*y + 1)/y").derivative("x")}`).toBe("1");
});

test("substitution is simultaneous, and a pole is an error", () => {
  const swap = new Map([
    ["a", parse("1/b")],
    ["b", parse("a")],
  ]);
  expect(`${parse("a^2 - b").substitute(swap)}`).toBe("(-a*b^2 + 1)/b^2");
  expect(() => parse("1/(a - b)").substitute(new Map([["a", parse("b")]]))).toThrow(DivisionByZero);
});

test("only the variables that occur are listed, whatever their names", () => {
  const [a, b] = ["__proto__", "β"].map((name) => Polynomial.variable(QQ, name));
  expect(a.add(b).sub(a).variables).toEqual(["β"]);
  expect(`${a.sub(b.scale(rational(3, 2))).pow(2)}`).toBe("__proto__^2 - 3*__proto__*β + 9/4*β^2");
  expect(() => a.terms(["β"])).toThrow(/not listed/);
});

test("a large common factor with small cofactors is found, and so is the reverse", () => {
  const random = new Random(3);
  const draw = (terms: number) => randomPolynomial(QQ, random, { variables: names(8), terms, degree: 5 });
  for (const [shared, own] of [
    [60, 3],
    [3, 60],
  ]) {
    const [common, a] = [draw(shared), draw(own)];
    const b = a.mul(draw(2)).add(Polynomial.one(QQ));
    expect(`${gcd(a.mul(common), b.mul(common))}`).toBe(`${normalize(common)}`);
  }
});

test("minors and subresultants give the same resultant", () => {
  const random = new Random(4);
  for (let high = 1; high <= 5; high++) {
    for (let low = 1; low <= high; low++) {
      const [a, b] = [high, low].map((degree) => {
        const coefficients = Array.from({ length: degree + 1 }, () => randomPolynomial(QQ, random, { terms: 1 }));
        return Polynomial.fromCoefficients(QQ, "z", coefficients);
      });
      expect(`${resultant(a, b, "z")}`).toBe(`${subresultants(a, b, "z").resultant}`);
    }
  }
});
