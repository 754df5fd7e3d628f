import { expect, test } from "vitest";
import { rational } from "../../../engine/algebra/arithmetic/rational.ts";
import { readModel } from "../../../engine/formats/read-model.ts";
import { formatExactly } from "../../../engine/model/arrange.ts";
import { fromFormulas, parseRationalFunction } from "../../../engine/model/rational.ts";
import { hasPole, keepsSigns, polesOf, remaindersOf, signOf } from "../../../engine/model/signs.ts";

test.each([
  ["a/(b + c)", 1, false],
  ["-a*b - 1", -1, false],
  ["(a - b)/c", 0, false],
  ["a/(b - c)", 0, true],
])("%s has the sign %i", (formula, sign, isSingular) => {
  const f = parseRationalFunction(formula);
  expect([signOf(f), hasPole(f)]).toEqual([sign, isSingular]);
});

test("a new model's divisors are judged in the old names", async () => {
  const { model } = await readModel("z' = z/(h - a) + z/g\ny = z");
  expect(polesOf(model).map(formatExactly)).toEqual(["h - a"]);
  expect(polesOf(model, fromFormulas({ h: "a + b", g: "a - b" })).map(formatExactly)).toEqual(["g"]);
});

test.each(["(1 - r)*k*E", "k*E - r*k*E", "-(r - 1)*k*E"])("%s holds a share, which must stay below 1", async (rate) => {
  const remainders = remaindersOf((await readModel(`E' = (b - k)*E*(1 - E/K)\nA' = ${rate}\ny = A`)).model);
  expect(remainders.map(String)).toEqual(["-r + 1"]);
  expect(keepsSigns(remainders, new Map([["r", rational(1, 2)]]))).toBe(true);
  expect(keepsSigns(remainders, new Map([["r", rational(2)]]))).toBe(false);
});
