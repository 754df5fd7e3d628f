import { expect, test } from "vitest";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";
import { expectPositiveTerms } from "../search/fitness.ts";

/** Also fails if a route was run, or a claim does not hold. */
async function atOnce(text) {
  const stages = [];
  const result = await analyseModel(await modelOf(text), { progress: (stage) => stages.push(stage) });
  expect(stages).not.toContain("finding the fibre");
  expect(verifyResult(result)).toMatchObject({ holds: true, unchecked: [] });
  return result;
}

test("compartments that only need another scale are kept", async () => {
  const { reparametrization } = await atOnce(
    "inputs: u; a1' = u - (k10 + k12)*a1 + k21*a2; a2' = k12*a1 - (k20 + k21)*a2; y = a1",
  );
  expect(reparametrization.model.states).toEqual({ a1: "z1 + u - h1*a1", z1: "h2*a1 - h3*z1" });
  expect(reparametrization.parameters).toEqual({ h1: "k10 + k12", h2: "k12*k21", h3: "k20 + k21" });
  expect(reparametrization.states).toEqual({ a1: "a1", z1: "k21*a2" });
});

test("compartments that can be exchanged get the companion form, with all verdicts", async () => {
  const result = await atOnce(`inputs: u; x1' = u - (k01 + k21 + k31)*x1 + k12*x2 + k13*x3
    x2' = k21*x1 - k12*x2; x3' = k31*x1 - k13*x3; y = x1`);
  expect(Object.values(result.reparametrization.model.states)).toEqual([
    "z1 + u - h1*x1",
    "z2 + h4*u - h2*x1",
    "h5*u - h3*x1",
  ]);
  expectPositiveTerms(result);
  expect(result.identifiability.parameters).toMatchObject({ k01: "global", k12: "local" });
  expect(result.identifiability.states).toEqual({ x1: "global", x2: "local", x3: "local" });
  expect(result.specialization.degree).toBe(2);
});

test("a compartment that the input does not reach gets a block of its own", async () => {
  const { reparametrization } = await atOnce("inputs: u; x' = b*w - a*x; w' = u + c*v - b*w; v' = -c*v; y = x/V");
  expect(Object.values(reparametrization.model.states)).toEqual(["z2 - h1*z1", "z3 + h3*u - h2*z1", "-c*z3"]);
  expect(reparametrization.parameters).toEqual({ h1: "a + b", h2: "a*b", c: "c", h3: "b/V" });
});

test.each([
  ["a supply and an offset", "x' = s - a*x; w' = a*x - b*w; y = w + d"],
  ["an input in the output", "inputs: u; x' = u - a*x; w' = c*x - b*w; y = w + d*u"],
  ["a known parameter", "known: V; x' = -CL/V*x + ka*g; g' = -ka*g; y = x/V"],
  ["two inputs", "inputs: u, v; x' = c*u + k*w - a*x; w' = m*z - b*w; z' = d*v - e*z; y = x"],
  ["a state that does not show", "x' = -a*x; w' = -a*w; v' = -b*v; y = x + w + c*v"],
])("a linear model with %s is answered at once", async (_, text) => {
  expect((await atOnce(text)).status).toBe("global");
});

test("a model that is identifiable but for a scale keeps its equations", async () => {
  const text = "inputs: u; x' = F*u - (k10 + k12)*x + k21*w; w' = k12*x - k21*w; y = x/V";
  const { reparametrization } = await analyseModel(await modelOf(text));
  expect(reparametrization.model.states.z2).toBe("k12*z1 - k21*z2");
});
