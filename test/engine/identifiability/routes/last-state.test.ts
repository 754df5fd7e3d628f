import { expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { fieldByJets } from "../../../../engine/identifiability/routes/jets.ts";
import { fieldByLastState } from "../../../../engine/identifiability/routes/last-state/route.ts";
import { sameField } from "../../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { modelOf } from "../../../support/analysis.ts";
import { generatorsBy } from "../../../support/routes.ts";

test.each([
  ["a polynomial", "v' = a*x^3 + b*x - v; x' = v - c*x; y = v"],
  ["a scaling", "v' = a*x^3 + b*x^2 - k*v; x' = d*v - c*x; y = v"],
  ["a shift of the hidden state", "v' = (x + a)^3 + b*(x + a) - v; x' = v - c*x + d; y = v"],
  ["poles that can be exchanged", "v' = 1/(x + a) + 1/(x + b) + x - v; x' = v - x; y = v"],
  ["a change that depends on the output", "v' = (x + a*v)^3 + b*(x + a*v); x' = c*v - x; y = v"],
  ["an input", "inputs: u; v' = a*x^3 + u*x - k*v; x' = v - c*x; y = v"],
  ["one state", "inputs: u; x' = a*x/(1 + b*u) + c; y = k*x^3 + x"],
  ["one state whose sign can change", "x' = a*x^2 + b; y = k*x^4 + x^2"],
  ["a chain of three states", "v' = w - a*v; w' = b*x^3 + x - c*w; x' = v - x; y = v"],
])("with %s, it finds the same field as the jets", async (_, text) => {
  const random = new Random(1);
  const model = await modelOf(text);
  expect(
    sameField(generatorsBy(fieldByLastState, model, random), generatorsBy(fieldByJets, model, random), random),
  ).toBe(true);
});

test("one state with an input in a divisor needs no jets", async () => {
  const model = await modelOf(
    "inputs: u; let X = 2*x/(a*(1 + x^2)); let Y = (1 - x^2)/(b*(1 + x^2)); x' = a*b*(1 + x^2)/(2*(1 + Y*u)); y = k*X^2 + Y",
  );
  const random = new Random(1);
  expect(
    sameField(generatorsBy(fieldByLastState, model, random), ["a^2", "b^2", "k"].map(parseRationalFunction), random),
  ).toBe(true);
});

test.each([
  ["no equation is linear in a hidden state", "v' = w^2 + x^2 - a*v; w' = v - b*w; x' = w - c*x; y = v"],
  ["the outputs leave the hidden state's sign open", "v' = x^4 + a*x^2 - v; x' = b*v*x; y = v"],
  ["the last state occurs linearly", "v' = a*x - v; x' = v*v - b*x; y = v"],
])("it gives up where %s", async (_, text) => {
  expect(generatorsBy(fieldByLastState, await modelOf(text), new Random(1))).toBeUndefined();
});
