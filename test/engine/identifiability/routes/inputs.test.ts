import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { fieldByEquations } from "../../../../engine/identifiability/routes/equations/field.ts";
import { fieldByInputs } from "../../../../engine/identifiability/routes/inputs.ts";
import { sameField } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { modelOf } from "../../../support/analysis.ts";
import { generatorsBy } from "../../../support/routes.ts";

test.each([
  [
    "a symmetry",
    "x1' = -a*x1 + b*u*x1 + c*v*x1; x2' = -d*x2 + e*u*x2 + f*v*x2; y = x1 + x2",
    ["a + d", "(a - d)^2", "b + e", "(b - e)/(a - d)", "c + f", "(c - f)/(a - d)"],
  ],
  ["a hidden state", "x1' = a*u*x2 + b*v + c*x1*u^2; x2' = -d*x2 + e*v*x1; w' = f*w; y = x1", ["a*e", "b", "c", "d"]],
  [
    "a saturating rate",
    "x1' = a*u - V*x1/(K + x1) + c*v*x1; x2' = x1 - d*x2 + e*u*x2; y = x2",
    ["a", "V", "K", "c", "d", "e"],
  ],
])("the inputs give the field of a model with %s", async (_, text, expected) => {
  const random = new Random(1);
  const generators = generatorsBy(fieldByInputs, await modelOf(`inputs: u, v; ${text}`), random);
  expect(generators && sameField(generators, expected.map(parseRationalFunction), random), `${generators}`).toBe(true);
});

test.each([
  ["in a divisor", "x' = a*x*v + b/(u + c) + d*v + e*u; y = x"],
  ["that save no order", "x' = -a*x + u*v; y = x"],
])("the route declines inputs %s", async (_, text) => {
  expect(generatorsBy(fieldByInputs, await modelOf(`inputs: u, v; ${text}`), new Random(1))).toBeUndefined();
});

test("on random models the inputs give the field of the input-output equations", async () => {
  const [models, random] = [new Random(4), new Random(5)];
  const pick = (list) => list[models.below(list.length)];
  const term = () => `${pick(["a", "b", "c", "d", "e", "f", "g", "a*b", "c^2", "(d + e)"])}*${pick(["1", "u", "v"])}`;
  const rate = () => ["1", "x", "z", pick(["x", "z", "x*z"])].map((factor) => `${term()}*${factor}`).join(" + ");
  let compared = 0;
  for (let round = 0; round < 12; round++) {
    const text = `inputs: u, v; x' = ${rate()}; z' = ${rate()}; y = ${pick(["x", "x + z", "a*x"])}`;
    const model = await modelOf(text);
    const found = generatorsBy(fieldByInputs, model, random);
    if (!found) continue;
    compared++;
    expect(sameField(found, generatorsBy(fieldByEquations, model, random), random), text).toBe(true);
  }
  expect(compared).toBeGreaterThan(5);
});
