import { describe, expect, test } from "vitest";
import { liftModel } from "../../../../engine/identifiability/non-rational/lift.ts";
import { isRational } from "../../../../engine/model/expression.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { rightSidesOf } from "../../../../engine/model/model.ts";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";

const analyse = async (text, request) => analyseModel(await modelOf(text), request);

describe("lifting", () => {
  test("adds a state by the chain rule", async () => {
    const { model } = liftModel(await modelOf("x' = a*exp(x); y = x"));
    expect(modelToJson(model).states).toEqual({ x: "a*w1", w1: expect.stringMatching(/^(a\*w1\^2|w1\^2\*a)$/) });
  });

  test.each([
    ["x' = x^n + x^(2*n + 1); y = x", 1],
    ["x' = exp(k*x) - exp(-k*x); y = x", 1],
    ["x' = sin(x) + cos(2*x); y = x", 1],
    ["x' = sqrt(x) + x^(1/3); y = x", 1],
    ["x' = (x/K)^n + x^n; y = x", 2],
  ])("needs no dependent names for %s", async (text, count) => {
    const { model, added } = liftModel(await modelOf(text));
    expect(added).toHaveLength(count);
    expect(isRational(rightSidesOf(model))).toBe(true);
  });

  test("takes no name of the user's", async () => {
    expect(liftModel(await modelOf("x' = w1*exp(x); y = x")).added[0].name).not.toBe("w1");
  });
});

describe("results for models that are not rational", () => {
  test.each([
    ["x' = a*exp(x); y = x", { a: "global" }],
    ["x' = V*x^n/(K^n + x^n) - d*x; y = x", { V: "global", n: "global", K: "global", d: "global" }],
    ["x' = a*b*sqrt(x) - d*x; y = x", { a: "non", b: "non", d: "global" }],
    ["inputs: u; x' = a*b*u^n - d*x; y = x", { a: "non", b: "non", n: "global", d: "global" }],
    ["m' = a/(1 + p^n) - d*m; p' = b*m - e*p; y = p", { a: "non", b: "non", n: "global", d: "local", e: "local" }],
    ["z' = -k*z; x' = V*z^n/(K^n + z^n) - d*x; y = x", { k: "non", n: "non", K: "non", V: "global", d: "global" }],
  ])("%s is solved", async (text, parameters) => {
    const result = await analyse(text);
    expect(result.status, result.reason).toBe("global");
    expect(result.identifiability.parameters).toEqual(parameters);
    expect(Object.keys(result.lifted).length).toBeGreaterThan(0);
    expect(Object.keys(result.reparametrization.parameters)).toHaveLength(result.identifiability.transcendenceDegree);
    expect(verifyResult(result).holds).toBe(true);
  });

  test("the new model is written in the old terms", async () => {
    const { reparametrization, specialization } = await analyse("x' = a*exp(x + b); y = x");
    expect(reparametrization.model.states).toEqual({ x: "h1*exp(x)" });
    expect(reparametrization.parameters).toEqual({ h1: "a*exp(b)" });
    expect([{ a: "1" }, { b: "0" }]).toContainEqual(specialization.fixed);
    expect((await analyse("x' = a*b*sin(t); y = x")).reparametrization.model.states.x).toBe("h1*sin(t)");
  });

  test("claims no model when the lifted one identifies less", async () => {
    const result = await analyse("x' = r*x*log(K/x); y = c*x");
    expect(result).toMatchObject({ status: "undecided", reparametrization: null, specialization: null });
    expect(result.identifiability).toMatchObject({
      transcendenceDegree: 2,
      functions: null,
      parameters: { r: "global" },
    });
  });

  test("claims no fixed value that only an added parameter could take", async () => {
    const result = await analyse("x' = b^n + n^b; y = x");
    expect([{ b: "1" }, { n: "1" }]).toContainEqual(result.specialization.fixed);
    expect(verifyResult(result).holds).toBe(true);
  });

  test("a symmetry of the lifted model alone is no verdict", async () => {
    // With the state exp(k*t) free to start anywhere, k and d can be exchanged. In the original they cannot.
    const { parameters } = (await analyse("x' = exp(-k*t) - d*x; y = x")).identifiability;
    expect(Object.values(parameters)).not.toContain("non");
    expect(Object.values(parameters)).not.toContain("local");
  });

  test("keeps the local verdicts when there is no rational model", async () => {
    expect(await analyse("x' = a*sqrt(x + b); y = x")).toMatchObject({
      status: "undecided",
      reason: expect.stringContaining("sqrt(x + b)"),
      identifiability: { parameters: { a: "at-least-local", b: "at-least-local" } },
    });
  });

  test("every partial result is about the original", async () => {
    const partials = [];
    const progress = (_, partial) => partial?.identifiability && partials.push(partial);
    await analyse("x' = a*exp(x); z' = b*x - z; y = x + z", { progress });
    expect(partials.length).toBeGreaterThan(1);
    for (const { model, identifiability, specialization } of partials) {
      expect(Object.keys(model.states)).toEqual(["x", "z"]);
      expect(Object.values(identifiability.parameters)).not.toContain("non");
      expect(specialization).toBeNull();
    }
  });

  test("verification notices a changed equation and a changed meaning", async () => {
    const result = await analyse("x' = a*b*exp(x); y = x");
    const { model } = result.reparametrization;
    for (const change of [{ model: { ...model, states: { x: "h1*exp(2*x)" } } }, { parameters: { h1: "a" } }]) {
      expect(verifyResult({ ...result, reparametrization: { ...result.reparametrization, ...change } }).holds).toBe(
        false,
      );
    }
  });
});

test("a state under a root keeps its rate laws apart, and the new model passes its check", async () => {
  const result = await analyseModel(await modelOf("x' = a*b/(1 + x/c) + d*x^2/(x + 6)^2 - V/(1 + (K/x)^2.3); y = x"), {
    goal: "reparam",
  });
  expect([result.status, result.faults]).toEqual(["global", undefined]);
  expect(result.reparametrization.model.states.x.length).toBeLessThan(120);
});
