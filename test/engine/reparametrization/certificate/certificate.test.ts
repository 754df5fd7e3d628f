import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseExpression } from "../../../../engine/model/parse.ts";
import { toRationalFunction } from "../../../../engine/model/rational.ts";
import { IdentityProver } from "../../../../engine/reparametrization/certificate/identity.ts";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { emptyResult } from "../../../../engine/result.ts";
import { resultOf, SEIR } from "../../../support/results.ts";

const seir = await resultOf(SEIR);

describe("verifyResult", () => {
  it("accepts a result as it was made, leaving nothing unchecked", () => {
    expect(verifyResult(seir)).toMatchObject({ holds: true, unchecked: [] });
  });

  it.each([
    ["a wrong equation", (found) => (found.model.states.I += " + I/1000000007"), "the equation of I"],
    ["a wrong output", (found) => (found.model.outputs.y1 = "2*I"), "the output y1"],
    ["a missing output", (found) => delete found.model.outputs.y2, "outputs' names"],
    ["a parameter without a meaning", (found) => delete found.parameters.h1, "exactly the new parameters"],
    ["a state in a parameter", (found) => (found.parameters.h1 = "a + S"), "not a function of the old parameters"],
    ["dependent parameters", (found) => (found.parameters.h1 = "a^2*nu^2"), "parameters obey a relation"],
    ["dependent states", (found) => (found.states.z1 = "a*I"), "states obey a relation"],
    ["a hidden zero denominator", (found) => (found.states.z1 = "S/((a + 1)^2 - a^2 - 2*a - 1)"), "denominator"],
    ["a parameter called known", (found) => (found.model.known = ["b"]), "wrongly called known"],
  ])("rejects %s", (_, tamper, failure) => {
    const result = structuredClone(seir);
    tamper(result.reparametrization);
    expect(verifyResult(result)).toMatchObject({ holds: false, failure: expect.stringContaining(failure) });
  });

  it.each([
    ["x' = -a*b*x\ny = x", "not locally identifiable"],
    ["x' = -a^2*x\ny = x", "not globally identifiable"],
  ])("rejects %j offered as its own answer", async (text, failure) => {
    const result = await resultOf(text);
    const names = Object.keys(result.identifiability.parameters);
    const parameters = Object.fromEntries(names.map((name) => [name, name]));
    const reparametrization = { model: result.model, parameters, states: { x: "x" } };
    expect(verifyResult({ ...result, reparametrization }).failure).toContain(failure);
  });

  it("rejects a list of functions that misses part of the field", () => {
    const identifiability = { ...seir.identifiability, functions: ["b", "N", "a + nu", "a^2*nu^2"] };
    expect(verifyResult({ ...seir, identifiability }).failure).toContain("different fields");
  });

  it("finds no certificate in a result without verdicts", () => {
    expect(verifyResult({ ...emptyResult("timeout", null), model: seir.model }).holds).toBe(false);
  });
});

describe("IdentityProver", () => {
  const { text } = fc.letrec((tie) => ({
    text: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", "b", "x", "2", "3"),
      fc.tuple(tie("text"), fc.constantFrom("+", "-", "*"), tie("text")).map((parts) => `(${parts.join("")})`),
      fc.tuple(tie("text"), tie("text")).map(([above, below]) => `(${above}/(1 + ${below}^2))`),
    ),
  }));

  it("agrees with full expansion", () => {
    const property = fc.property(text, text, (first, second) => {
      const [left, right] = [first, second].map((side) => parseExpression(side));
      const expanded = toRationalFunction(left);
      expect(new IdentityProver().areEqual(left, parseExpression(`${expanded}`))).toBe(true);
      expect(new IdentityProver().areEqual(left, right)).toBe(expanded.equals(toRationalFunction(right)));
    });
    fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it("sees through a rescaling of a power that is too large to expand", () => {
    const left = parseExpression("k^500*(a + b + c + d + e + f)^500");
    expect(new IdentityProver().areEqual(left, parseExpression("(k*a + k*b + k*c + k*d + k*e + k*f)^500"))).toBe(true);
  });
});
