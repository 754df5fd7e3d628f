import { describe, expect, it } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { variable } from "../../../../engine/model/rational-model.ts";
import { decideConic } from "../../../../engine/reparametrization/first-order/conic/decide.ts";
import { findIntegerPoint } from "../../../../engine/reparametrization/first-order/conic/legendre.ts";
import { parametrizeConic } from "../../../../engine/reparametrization/first-order/conic/parametrize.ts";
import { findConicPoint } from "../../../../engine/reparametrization/first-order/conic/point.ts";
import { Constants } from "../../../../engine/reparametrization/first-order/constants.ts";
import { integer } from "../../../../engine/reparametrization/first-order/nested.ts";

const leftSide = (conic, point) => conic.map((c, k) => c.mul(point[k].pow(2))).reduce((a, b) => a.add(b));

function expectParametrized(conic, point, constants = Constants.NONE) {
  expect(point.some((coordinate) => !constants.vanishes(coordinate))).toBe(true);
  expect(constants.vanishes(leftSide(conic, point))).toBe(true);
  const { coordinates, inverse } = parametrizeConic(conic, point, "t", constants);
  expect(constants.vanishes(leftSide(conic, [...coordinates.values(), integer(1)]))).toBe(true);
  expect(constants.vanishes(inverse.substitute(coordinates).sub(variable("t")))).toBe(true);
}

describe("conics over Q", () => {
  it("finds a point exactly when a search within Holzer's bound does", () => {
    const random = new Random(1);
    for (let round = 0; round < 300; round++) {
      const [a, b, c] = [0, 1, 2].map(() => (1 + random.below(40)) * (random.below(2) ? 1 : -1));
      const pairs = Array.from({ length: 41 * 41 }, (_, k) => [k % 41, Math.floor(k / 41)]).slice(1);
      const exists = pairs.some(([x, y]) => Number.isInteger(Math.sqrt(-c * (a * x * x + b * y * y))));
      expect(findIntegerPoint([a, b, c].map(BigInt)) !== null, `${[a, b, c]}`).toBe(exists);
    }
  });

  it("finds points that are too large to search for", () => {
    const random = new Random(2);
    for (let round = 0; round < 30; round++) {
      const [a, b, x, y] = [0, 1, 2, 3].map(() => BigInt(1 + random.below(100000)));
      const conic = [a, b, -a * x * x - b * y * y];
      expectParametrized(conic.map(integer), findIntegerPoint(conic).map(integer));
    }
  });
});

describe("conics over function fields", () => {
  it("finds a point on conics that were built around one", () => {
    const random = new Random(3);
    const pool = ["1", "2", "-3", "a", "b", "a + 1", "a - b", "c", "a*b + 2", "b^2 + c", "-c - 1"];
    const pick = () => parseRationalFunction(pool[random.below(pool.length)]);
    for (let round = 0; round < 25; round++) {
      const [a, b] = [pick().mul(pick()), pick()];
      const c = leftSide([a, b], [pick(), pick()]).neg();
      if (!c.isZero()) expectParametrized([a, b, c], findConicPoint([a, b, c]));
    }
  });

  it.each([
    ["a, b, -1", "impossible"],
    ["a^2 + b^3 + 1, a, -1", "impossible"],
    ["a^2 - 2*b^2, a, -1", "impossible"],
    ["a*b + c^2 + 1, a + c, -1", "impossible"],
    ["1, a, -1", "point"],
    ["a, 1 - a, -1", "point"],
    ["1, 1, 1", "#constant^2 + 1"],
    ["a, a, -1", "#constant^2 + 1"],
    ["1, -2, a*b + 1", "#constant^2 - 2"],
    ["1, a^2 + 1, a^2 + 1", "#constant^2 + 1"],
    ["1, 1, -3*(a^2 + b^2)", "#constant^2 + 1"],
    ["a, a - 2, -1", 2],
    ["a, (a - 2)*(a - 3), -1", 4],
    ["a, a^2 - 2, -1", 8],
  ])("decides %s", (text, expected) => {
    const conic = text.split(",").map(parseRationalFunction);
    const verdict = decideConic(conic);
    if (verdict.status !== "impossible") expectParametrized(conic, verdict.point, verdict.constants);
    if (verdict.status !== "needs-constant") expect(verdict.status).toBe(expected);
    else if (typeof expected === "number") expect(verdict.constants.degree).toBeLessThanOrEqual(2 * expected);
    else expect(`${verdict.constants.minimalPolynomial}`).toBe(expected);
  });
});
