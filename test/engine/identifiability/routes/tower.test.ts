import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { fieldByJets } from "../../../../engine/identifiability/routes/jets.ts";
import { fieldByTower } from "../../../../engine/identifiability/routes/tower/route.ts";
import { withTotals } from "../../../../engine/identifiability/routes/tower/totals.ts";
import { sameField } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { modelOf } from "../../../support/analysis.ts";
import { generatorsBy } from "../../../support/routes.ts";

test.each([
  ["a linear chain", "v' = a*x - v^2; x' = v*x - b*x + c; y = v"],
  ["a square", "v' = x^2 - a*v; x' = b*v - c*x + 1; y = v"],
  ["a square whose sign trades against parameters", "v' = x^2 - a*v; x' = b*v - c*x + d; y = v"],
  ["a shifted square", "v' = (x + a)^2 - v; x' = b*v - x + c; y = v"],
  ["two poles that can be exchanged", "v' = 1/(x + a) + 1/(x + b) - v; x' = v + c; y = v"],
  ["a linear level above a quadratic one", "v' = x^2 - a*v; x' = w - b*x; w' = v - c*w; y = v"],
  ["an input", "inputs: u; v' = a*x^2 + u*x - v; x' = v - c*x; y = v"],
  ["a total", "v' = a*w - b*v*x; w' = b*v*x - a*w - c*w; x' = c*w - b*v*x + a*w; y = v"],
  ["a total that hides a parameter", "v' = a*(w + c) - b*v; w' = b*v - a*(w + c); y = v"],
  ["a total that a parameter scales", "v' = a*w^2 - b*v; w' = c*(b*v - a*w^2); y = v"],
  ["long coefficients", "known: p, q; v' = (a + p)*(b + q)*(p + q)*x^2 - k*v; x' = v - c*x + 1; y = v"],
])("with %s, it finds the same field as the jets", async (_, text) => {
  const random = new Random(1);
  const model = await modelOf(text);
  expect(sameField(generatorsBy(fieldByTower, model, random), generatorsBy(fieldByJets, model, random), random)).toBe(
    true,
  );
});

test("two enzymes that share their substrates can trade places", async () => {
  const model = await modelOf(`
    let up = 1 + s/a + m/b; let down = 1 + p/c + m/d
    s' = f*m/(d*down) - e*s/(a*up)
    m' = e*s/(a*up) - f*m/(d*down) - g*m/(b*up) + h*p/(c*down)
    p' = g*m/(b*up) - h*p/(c*down)
    y = m`);
  const random = new Random(1);
  const pairs = ["a + c", "a*c", "(b - d)/(a - c)", "b + d", "e + h", "(e - h)/(a - c)", "f + g", "(g - f)/(a - c)"];
  expect(sameField(generatorsBy(fieldByTower, model, random), pairs.map(parseRationalFunction), random)).toBe(true);
});

test.each([
  ["the outputs leave the sign of a squared state open", "v' = x^2 - a*v; x' = b*v*x; y = v"],
  ["a derivative is quadratic in two new states", "v' = w^2 + x^2 - a*v; w' = v - b*w; x' = w - c*x; y = v"],
])("it gives up where %s", async (_, text) => {
  expect(generatorsBy(fieldByTower, await modelOf(text), new Random(1))).toBeUndefined();
});

test("a total stays a state where one experiment shows less than many", async () => {
  const totalsOf = async (text) => withTotals(await modelOf(text), new Random(1)).totals;
  expect(await totalsOf("v' = a*w - b*v; w' = b*v - a*w; y = v")).toHaveLength(1);
  expect(await totalsOf("v' = w*z + a*w + b*v; w' = 0; z' = x; x' = 0; y = v")).toHaveLength(2);
  expect(await totalsOf("p' = p; q' = 2*q; w' = 0; y = p; y2 = q; y3 = a*q + b*p^2 + w")).toEqual([]);
});
