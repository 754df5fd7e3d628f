import { describe, expect, test } from "vitest";
import { eliminate, groebnerBasis, saturate } from "../../../../engine/algebra/ideal/basis.ts";
import { computeInline, computeWith } from "../../../../engine/algebra/ideal/computation.ts";
import { dimensionOf } from "../../../../engine/algebra/ideal/ideal.ts";
import { fibreDegree, solveUniquely } from "../../../../engine/algebra/ideal/solve.ts";
import { WorkLimitExceeded } from "../../../../engine/errors.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { hasSingular, runSingular } from "../../../support/singular.ts";
import { ideal, polynomial, randomIdeal, recordingExecutor, search } from "./ideals.ts";

const texts = ({ generators }) => generators.map(String);
const functions = (text) => text.split(",").map(parseRationalFunction);

describe("a Gröbner basis over Q(h)", () => {
  test("treats parameters as units, and drops denominators and contents", () => {
    const basis = computeInline(groebnerBasis(ideal("x y", "a*x*y - a, (a + 1)*x - b*y/2"), search()));
    expect(texts(basis)).toEqual(texts(ideal("x y", "2*(a + 1)*x - b*y, b*y^2 - 2*(a + 1)")));
    expect(dimensionOf(basis)).toBe(0);
  });

  test("is 1 for the unit ideal and empty for the zero ideal", () => {
    const unit = computeInline(groebnerBasis(ideal("x", "x - a, x - b"), search()));
    const zero = computeInline(groebnerBasis(ideal("x y", "0"), search()));
    expect([texts(unit), dimensionOf(unit)]).toEqual([["1"], -1]);
    expect([texts(zero), dimensionOf(zero)]).toEqual([[], 2]);
  });

  test("has coefficients that no single prime could hold", () => {
    const big = 10n ** 40n + 7n;
    const basis = computeInline(groebnerBasis(ideal("x y", `x - ${big}*a*y, x*y - 3`), search()));
    expect(texts(basis)[1]).toBe(`${big}*a*y^2 - 3`);
  });

  test("is the same when its images are tasks, of any number", async () => {
    const given = ideal("x y z", "x^2 + a*y*z - 1, y^2 - b*x*z, x + y + (a - b)*z");
    const expected = texts(computeInline(groebnerBasis(given, search())));
    for (const width of [1, 3]) {
      const { executor, kinds } = recordingExecutor({ width, forceFanOut: true });
      expect(texts(await computeWith(executor, groebnerBasis(given, search())))).toEqual(expected);
      expect(new Set(kinds)).toEqual(new Set(["parametric-images"]));
    }
  });

  test("stops at its limit of evaluations", () => {
    const limits = { work: 1e9, degree: 50, evaluations: 20, terms: 1000, branches: 10 };
    const given = ideal("x y", "x - (a + b + c)^6*y, x*y - 1");
    expect(() => computeInline(groebnerBasis(given, { ...search(), limits }))).toThrow(WorkLimitExceeded);
  });

  test.skipIf(!hasSingular)("agrees with Singular on random ideals", () => {
    const scripts = Array.from({ length: 15 }, (_, seed) => {
      const given = randomIdeal(seed, ["a", "b"]);
      const { generators } = computeInline(groebnerBasis(given, search(seed)));
      return `ring r = (0, a, b), (${given.variables}), dp;
        matrix(simplify(std(ideal(${given.generators})), 1)) == matrix(simplify(ideal(${generators}), 1)); kill r;`;
    });
    expect(runSingular(`option(redSB); ${scripts.join("\n")}`)).toEqual(scripts.map(() => "1"));
  });
});

test("elimination finds the equation of a parametrized curve", () => {
  const curve = computeInline(eliminate(ideal("x t y", "x - a*t^2, y - t^3"), ["t"], search()));
  expect([curve.variables, texts(curve)]).toEqual([["x", "y"], texts(ideal("x y", "x^3 - a^3*y^2"))]);
});

test("saturation removes the components inside a hypersurface, embedded ones too", () => {
  const given = ideal("x y", "x^2*(y - a), x*y*(y - a)");
  expect(texts(computeInline(saturate(given, [polynomial("x")], search())))).toEqual(texts(ideal("y", "y - a")));
  expect(texts(computeInline(saturate(given, [polynomial("0")], search())))).toEqual(["1"]);
});

test("the degree of a fibre does not count base points", () => {
  expect(fibreDegree(functions("a + b, a*b"), ["a", "b"], search())).toBe(2);
  expect(fibreDegree(functions("a/b, a^2/b"), ["a", "b"], search())).toBe(1);
  expect(fibreDegree(functions("a*b"), ["a", "b"], search())).toBe(Infinity);
});

test("a system is solved only if it has exactly one solution", () => {
  const solve = (text) => computeInline(solveUniquely(functions(text), ["x", "y"], search()));
  expect(solve("x/y - s, x^2/y - t")).toEqual(functions("t/s, t/s^2"));
  expect(solve("x + y - s, x*y - t")).toBeNull();
  expect(solve("x - s, x - t, y")).toBeNull();
});
