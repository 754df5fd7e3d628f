import { describe, expect, it } from "vitest";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { expandModel, isPolynomialModel } from "../../../../engine/model/rational-model.ts";
import { makePolynomial } from "../../../../engine/reparametrization/polynomial/make-polynomial.ts";
import { expand, expectSameBehaviour, modelJson } from "../first-order/support.ts";

const run = (text) => makePolynomial(modelFromJson(modelJson(text)));

describe("polynomial forms of a model", () => {
  it.each([
    ["x' = a*x^2; y = 1/x", 1],
    ["x' = (u - 1)/x^2; y = u/x", 1],
    ["x' = a/x; y = x^2", 1],
    ["x' = (x + k)*u; y = x/(x + k)", 1],
    ["x1' = a*x1; x2' = u*x2; y = x1/x2", 1],
    ["x1' = u/x2 + 2*x1; x2' = -2*x2; y = u*x1", 2],
    ["x1' = x1^2/x2 + u*x2 + a*x1; x2' = x1; y = x2", 2],
    ["s' = -b*s*i/(s + i); i' = b*s*i/(s + i) - g*i; y = i", 2],
    ["x1' = x2/(x1 + k)^2 + u*(x1 + k); x2' = a*x2; y = 1/(x1 + k)", 2],
  ])("finds one for %s", (text, count) => {
    const { model, states } = run(text);
    expect(isPolynomialModel(expandModel(model))).toBe(true);
    expect(model.states.size).toBe(count);
    expectSameBehaviour(expand(modelJson(text)), expandModel(model), states);
  });

  it("leaves a polynomial model alone, even with parameters below the line", () => {
    expect([...run("x' = -x/a; w' = x; y = w").states.keys()]).toEqual(["x", "w"]);
  });

  it.each([
    ["x' = (1 - x^2)/(3*x^2); y = x^3", true],
    ["x' = u - v*x/(k + x); y = x", true],
    ["x' = 1; y = x + 1/x", true],
    ["x1' = x2/(1 + u); x2' = x1; y = x1", true],
    ["x1' = u - v*x1/(k + x1); x2' = v*x1/(k + x1) - x2; y1 = x1; y2 = x2", false],
  ])("finds none for %s, proved: %s", (text, proved) => {
    expect(run(text)).toEqual({ reason: expect.any(String), proved });
  });
});
