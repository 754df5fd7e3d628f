import { describe, expect, test } from "vitest";
import { computeInline, computeWith } from "../../../../engine/algebra/ideal/computation.ts";
import { minimalPrimes } from "../../../../engine/algebra/ideal/minimal-primes.ts";
import { WorkLimitExceeded } from "../../../../engine/errors.ts";
import { hasSingular, runSingular } from "../../../support/singular.ts";
import { comparison, ideal, polynomial, randomIdeal, recordingExecutor, search } from "./ideals.ts";

const decompose = (given, options) => computeInline(minimalPrimes(given, search(), options));
const dimensions = (given, options) => decompose(given, options).map((component) => component.dimension);

/** None of their generators factors. */
const HIDDEN_FACTORS = {
  "two pairs of conjugate points": [ideal("x y", "x^2 - 2, y^2 - 2"), [], [0, 0]],
  "one field of degree 4": [ideal("x y", "x^2 - 2, y^2 - 3"), [], [0]],
  "roots that differ by a square": [ideal("x y", "x^2 - a, y^2 - a*b^2"), ["a", "b"], [0, 0]],
  "independent roots": [ideal("x y", "x^2 - a, y^2 - b"), ["a", "b"], [0]],
  "two curves over one line": [ideal("x y z", "x^2 - z^3 - a, y^2 - z^3 - a"), ["a"], [1, 1]],
  "a double point": [ideal("x y", "x^2 - 2, y^2 - 2*x*y + 2"), [], [0]],
  "the twisted cubic and a line": [ideal("x y z w", "x*z - y^2, y*w - z^2"), [], [2, 2]],
  "adjacent minors": [ideal("p q v s t u", "p*t - q*s, q*u - v*t"), [], [4, 4]],
};

describe("minimal primes", () => {
  test.each(Object.entries(HIDDEN_FACTORS))("are found without visible factors: %s", (_, [given, , expected]) => {
    expect(dimensions(given)).toEqual(expected);
  });

  test("leave out embedded components and multiplicities", () => {
    expect(decompose(ideal("x y", "x^3, x^2*y")).map(({ generators }) => generators.join())).toEqual(["x"]);
  });

  test("are none for the unit ideal, and the zero ideal for itself", () => {
    expect(decompose(ideal("x", "a"))).toEqual([]);
    expect(decompose(ideal("x y", "0"))).toEqual([{ variables: ["x", "y"], generators: [], dimension: 2 }]);
  });

  test("can avoid a hypersurface, or the small dimensions", () => {
    const given = ideal("x y z", "x*y, x*z");
    expect(dimensions(given)).toEqual([2, 1]);
    expect(dimensions(given, { nonzero: [polynomial("x")] })).toEqual([1]);
    expect(dimensions(given, { fromDimension: 2 })).toEqual([2]);
  });

  test("do not depend on the seed, or on whether the branches are tasks", async () => {
    const given = randomIdeal(3, ["a", "b"]);
    const { executor, kinds } = recordingExecutor({ width: 2, forceFanOut: true });
    expect(await computeWith(executor, minimalPrimes(given, search(7)))).toEqual(decompose(given));
    expect(new Set(kinds)).toEqual(new Set(["parametric-images", "decomposition-branch"]));
  });

  test("stop at the limit of branches", () => {
    const limits = { work: 1e9, degree: 50, evaluations: 1e4, terms: 1e4, branches: 5 };
    const given = ideal("x y z", "x^2 - 1, y^2 - 1, z^2 - 1");
    expect(() => computeInline(minimalPrimes(given, { ...search(), limits }))).toThrow(WorkLimitExceeded);
  });
});

describe.skipIf(!hasSingular)("Singular's minAssGTZ", () => {
  const verdicts = (scripts) => runSingular(`LIB "primdec.lib"; ${scripts.join("\n")}`);

  test.each([[[]], [["a"]], [["a", "b"]]])("agrees on random ideals with the parameters %j", (parameters) => {
    const ideals = Array.from({ length: 25 }, (_, seed) => randomIdeal(seed + 1, parameters));
    const scripts = ideals.map((given) => comparison(given, parameters, decompose(given)));
    expect(verdicts(scripts)).toEqual(ideals.map(() => "same"));
  });

  test("agrees where nothing factors, and notices a missing component", () => {
    const cases = Object.values(HIDDEN_FACTORS);
    const scripts = cases.map(([given, parameters]) => comparison(given, parameters, decompose(given)));
    const [[first]] = cases;
    const incomplete = comparison(first, [], decompose(first).slice(1));
    expect(verdicts([...scripts, incomplete])).toEqual([...cases.map(() => "same"), "different"]);
  });
});
