import { describe, expect, test } from "vitest";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { regimesFailure } from "../../../../engine/identifiability/regimes/through-map.ts";
import { parseFormulas } from "../../../../engine/reparametrization/certificate/certificate.ts";
import { IdentityProver } from "../../../../engine/reparametrization/certificate/identity.ts";
import { resultOf } from "../../../support/results.ts";

const lines = (text) => text.replaceAll("; ", "\n");
const LOCAL = "at-least-local";

describe("local verdicts", () => {
  test.each([
    ["each regime shows its own rate", "switch s: x > 1; x' = -a*x*s - b*x*(1 - s); y = x", { a: LOCAL, b: LOCAL }],
    ["a threshold that is a number may give the scale", "switch s: x < 1; x' = -a*x*s - b*x; y = c*x", { c: "open" }],
    ["a threshold of 0 keeps the scale", "switch s: x > 0; x' = -a*x*s; y = c*x", { a: LOCAL, c: "non" }],
    ["a threshold scales with its state", "switch s: x > K; x' = -a*x*s; y = c*x", { c: "non", K: "non" }],
    ["a threshold of a seen state is not denied", "switch s: x > K; x' = -a*x*s; y = x", { K: "open" }],
    ["a product stays one", "switch s: x > 1; x' = -a*b*x*s; y = x", { a: "non", b: "non" }],
    ["a factor in the switch may split it", "switch s: x > a; x' = -a*b*x*s; y = x", { a: "open", b: "open" }],
    [
      "a regime that cannot occur shows nothing",
      "switch s: x > 2; switch r: x < 1; x' = -x - a*s*r; y = x",
      { a: "open" },
    ],
    [
      "a known dose may give the scale",
      "switch s: t > 2; when s: x = x + 1; x' = -k*x; y = c*x",
      { k: LOCAL, c: "open" },
    ],
    ["an unknown dose does not", "switch s: t > 2; when s: x = x + D; x' = -k*x; y = c*x", { c: "non", D: "non" }],
    ["nor does halving", "switch s: t > 2; when s: x = x/2; x' = -k*x; y = c*x", { c: "non" }],
    ["but squaring may", "switch s: t > 2; when s: x = x^2; x' = -k*x; y = c*x", { c: "open" }],
    ["a reset may give an offset", "switch s: t > 2; when s: x = 0; x' = k; y = x + c", { c: "open" }],
    ["a number for one factor may give the other", "switch s: t > 2; when s: a = 1; x' = -a*b*x; y = x", { b: "open" }],
    ["doubling it does not", "switch s: t > 2; when s: a = 2*a; x' = -a*b*x; y = x", { a: "non", b: "non" }],
    [
      "a value that is replaced at once is not shown",
      "switch s: t > 0; when s: a = 1; x' = -a*x; y = x",
      { a: "open" },
    ],
    [
      "nor is one that is replaced before it acts",
      "switch s: t > 1; switch r: t > 2; when s: a = 1; x' = -a*x*r - b*x; y = x",
      { a: "open", b: LOCAL },
    ],
    ["what no output sees is not identifiable", "switch s: z > K; x' = -x; z' = -a*s; y = x", { a: "non", K: "non" }],
  ])("%s", async (_, text, verdicts) => {
    const result = await resultOf(lines(text), { goal: "local" });
    expect(result.identifiability.parameters).toMatchObject(verdicts);
    expect(result.format).toBe(2);
    expect(result.assumptions.join()).toMatch(/which regime is active/);
  });
});

describe("global answers", () => {
  test("a model that its regimes identify comes back as it is", async () => {
    const result = await resultOf(lines("switch s: x > 1; when s: x = x/2; x' = a*s + b*x; y = x"));
    expect(result).toMatchObject({ status: "global", identifiability: { parameters: { a: "global", b: "global" } } });
    expect(result.reparametrization.model.regimes).toEqual(result.model.regimes);
  });

  test("switches and events go through the map", async () => {
    const result = await resultOf(
      lines("switch s: x > 0; switch r: t > 2; when r: x = x/2, a = 3*a; x' = -a*b*x*s; y = c*x"),
    );
    expect(result.status).toBe("global");
    const { model, parameters, states } = result.reparametrization;
    const [[h], [z]] = [parameters, states].map(Object.keys);
    expect([parameters[h], states[z]]).toEqual(["a*b", "c*x"]);
    expect(model.regimes.events).toEqual([
      { trigger: "r", set: { [h]: `3*${h}`, [z]: `${z}/2` }, firesAtStart: false },
    ]);
  });

  test("an exchange counts only if it keeps the switch", async () => {
    const verdictOf = async (threshold) => {
      const text = `switch s: x > ${threshold}; x' = -(a + b)*x + a*b*s; y = x`;
      return (await resultOf(lines(text), { goal: "identify" })).identifiability.parameters.a;
    };
    expect([await verdictOf("1"), await verdictOf("a")]).toEqual(["local", LOCAL]);
  });

  test("no new model is global while a verdict is open", async () => {
    const result = await resultOf(lines("switch s: x < 1; x' = -a*x*s; y = c*x"));
    expect(result).toMatchObject({ status: "undecided", reparametrization: null });
  });

  test.each([
    [null, "switch s: z > 0; when s: z = 2*z"],
    ["the switch s differs", "switch s: z > 1; when s: z = 2*z"],
    ["the switch s differs", "switch s: 0 > z; when s: z = 2*z"],
    ["the events differ", "switch s: z > 0; when s: z = z + 1"],
    ["the events differ", "switch s: z > 0"],
  ])("the check of the regimes gives %s for %s", async (failure, regimes) => {
    const old = await readModel(lines("switch s: x > 0; when s: x = 2*x; x' = -s*x; y = c*x"));
    const fresh = await readModel(lines(`${regimes}; z' = -s*z; y = z`));
    const prover = new IdentityProver();
    expect(regimesFailure(old.model, fresh.model, parseFormulas({ z: "c*x" }), (a, b) => prover.areEqual(a, b))).toBe(
      failure,
    );
  });
});
