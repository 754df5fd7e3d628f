import { describe, expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { QQ, rational } from "../../../../engine/algebra/arithmetic/rational.ts";
import { AlgebraicExtension } from "../../../../engine/algebra/polynomial/algebraic-extension.ts";
import { factorOverExtension } from "../../../../engine/algebra/polynomial/factor/extension.ts";
import { factor } from "../../../../engine/algebra/polynomial/factor/factor.ts";
import { factorOverFractions, overFractions } from "../../../../engine/algebra/polynomial/factor/fractions.ts";
import { Polynomial } from "../../../../engine/algebra/polynomial/polynomial.ts";
import { fractionField } from "../../../../engine/algebra/polynomial/rational-function.ts";
import { UnivariateRing } from "../../../../engine/algebra/polynomial/univariate.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { hasSingular, runSingular } from "../../../support/singular.ts";

function parse(text) {
  const { numerator, denominator } = parseRationalFunction(text);
  return numerator.quotient(denominator);
}

function sparse(random, names, terms, degree, height = 9) {
  const list = Array.from({ length: terms }, () => {
    const exponents = names.map(() => 0);
    for (let k = random.below(degree + 1); k > 0; k--) exponents[random.below(names.length)]++;
    return { exponents, coefficient: rational((1 + random.below(height)) * (random.below(2) ? 1 : -1)) };
  });
  const polynomial = Polynomial.fromTerms(QQ, names, list);
  return polynomial.isConstant() ? sparse(random, names, terms, degree, height) : polynomial;
}

/** The sorted "degree^multiplicity" of the factors, once their product is seen to be the polynomial. */
function shape(polynomial, { unit, factors } = factor(polynomial)) {
  const start = Polynomial.constant(polynomial.field, unit);
  const product = factors.reduce((all, found) => all.mul(found.factor.pow(found.multiplicity)), start);
  expect(product.equals(polynomial)).toBe(true);
  return factors.map((found) => `${found.factor.totalDegree()}^${found.multiplicity}`).sort();
}

function singularShapes(ring, polynomials) {
  const script = polynomials.map(
    (text) => `l = factorize(${text}, 2); s = "";
      for (i = 1; i <= size(l[1]); i++) { s = s + " " + string(deg(l[1][i])) + "^" + string(l[2][i]); } print(s);`,
  );
  const lines = runSingular(`${ring} list l; string s; int i; ${script.join("\n")}`);
  return lines.map((line) => line.trim().split(" ").sort());
}

describe("factorization over Q", () => {
  it.each([
    ["6", []],
    ["x^3*y^2/2", ["1^2", "1^3"]],
    ["x^12 - 1", ["1^1", "1^1", "2^1", "2^1", "2^1", "4^1"]],
    ["x^8 - 40*x^6 + 352*x^4 - 960*x^2 + 576", ["8^1"]],
    ["x^4 + 4*y^4", ["2^1", "2^1"]],
    ["(a*x + b)*(b*x + a)*(a*b*x^2 + 1)^2*(a - b)^3", ["1^3", "2^1", "2^1", "4^2"]],
    ["(10^30*x^2*y + 7^40*z + 1)*(3^50*y^2*z^2 - x + 11^20)", ["3^1", "4^1"]],
  ])("splits %s", (text, expected) => {
    expect(shape(parse(text))).toEqual(expected);
  });

  it("refuses zero", () => {
    expect(() => factor(Polynomial.zero(QQ))).toThrow(RangeError);
  });

  it.skipIf(!hasSingular).each([
    [1, 6, 12],
    [2, 5, 5],
    [4, 5, 4],
    [18, 12, 5],
  ])("agrees with Singular in %i variables", (count, terms, degree) => {
    const random = new Random(count);
    const names = Array.from({ length: count }, (_, k) => `x${k}`);
    const polynomials = Array.from({ length: count > 4 ? 4 : 25 }, (_, round) => {
      const parts = Array.from({ length: 1 + (round % 3) }, () => sparse(random, names, terms, degree, 1000));
      const repeated = sparse(random, names, 2, 2).pow(round % 4);
      return parts.reduce((a, b) => a.mul(b), repeated);
    });
    const expected = singularShapes(`ring r = 0, (${names}), dp;`, polynomials.map(String));
    expect(polynomials.map((polynomial) => shape(polynomial))).toEqual(expected);
  });
});

describe("factorization over other fields", () => {
  const fractions = fractionField(QQ);
  const inX = (text) => overFractions(parse(text), ["x"]);

  it("treats factors in h alone as units over Q(h)", () => {
    const polynomial = inX("(h + 1)*(h*x - 1)^2*(x^2 - h)");
    expect(shape(polynomial, factorOverFractions(polynomial))).toEqual(["1^2", "2^1"]);
  });

  it("splits over an extension of Q(h), and further over a tower", () => {
    const first = new AlgebraicExtension(fractions, new UnivariateRing(fractions).fromPolynomial(inX("x^3 - h")), "a");
    const overFirst = (polynomial) => factorOverExtension(polynomial, first, factorOverFractions);
    const cubic = first.absorbGenerator(inX("x^3 - h"));
    expect(shape(cubic, overFirst(cubic))).toEqual(["1^1", "2^1"]);
    const quadratic = new UnivariateRing(first).fromPolynomial(overFirst(cubic).factors[1].factor);
    const second = new AlgebraicExtension(first, quadratic, "b");
    const lifted = second.absorbGenerator(cubic);
    expect(shape(lifted, factorOverExtension(lifted, second, overFirst))).toEqual(["1^1", "1^1", "1^1"]);
  });

  it.skipIf(!hasSingular).each(["a^2 + 1", "a^3 - a - 1"])("agrees with Singular modulo %s", (minimal) => {
    const random = new Random(7);
    const field = new AlgebraicExtension(QQ, new UnivariateRing(QQ).fromPolynomial(parse(minimal)), "a");
    const polynomials = Array.from({ length: 8 }, (_, round) => {
      const names = round % 2 ? ["a", "x", "y"] : ["a", "x"];
      const fixed = parse(round % 2 ? "x^2 + y^2" : "x^3 - x - 1");
      return sparse(random, names, 4, 2)
        .mul(sparse(random, names, 3, 2))
        .mul(fixed);
    });
    const expected = singularShapes(`ring r = (0, a), (x, y), dp; minpoly = ${minimal};`, polynomials.map(String));
    const absorbed = polynomials.map((polynomial) => field.absorbGenerator(polynomial));
    expect(absorbed.map((each) => shape(each, factorOverExtension(each, field, factor)))).toEqual(expected);
  });
});
