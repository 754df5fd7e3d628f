import { describe, expect, test } from "vitest";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { changesNothing } from "../../../engine/changes.ts";
import { sameField } from "../../../engine/identifiability/subfield/subfield.ts";
import { modelFromJson } from "../../../engine/model/json.ts";
import { parseRationalFunction } from "../../../engine/model/rational.ts";
import { statedCertificateFailure } from "../../../engine/reparametrization/stated/certificate.ts";
import { analyseModel, modelOf } from "../../support/analysis.ts";

const ORAL = "known: D; gut' = -ka*gut; body' = ka*gut - CL/V*body; y = body/V";
const namesWith = ({ identifiability: { parameters } }, verdict) =>
  Object.keys(parameters)
    .filter((name) => parameters[name] === verdict)
    .sort()
    .join(" ");
const generates = (formulas, expected) =>
  sameField(formulas.map(parseRationalFunction), expected.split(", ").map(parseRationalFunction), new Random(5));

/** Each with the functions that generate all that its experiments determine, and the parameters with several values. */
const CHANGED = {
  "an oral dose": [`${ORAL}; experiment oral:; gut(0) = F*D; body(0) = 0`, "D, ka + CL/V, ka*CL/V, ka*F/V", "ka"],
  "repeated doses": [
    `${ORAL}; experiment oral:; gut(0) = F*D; body(0) = 0; at 12: gut = gut + F*D; at 24: gut = gut + 2*F*D`,
    "D, ka + CL/V, ka*CL/V, ka*F/V",
    "ka",
  ],
  "a dose for each experiment": [
    "gut' = -ka*gut; c' = ka*gut/V - k*c; y = c; experiment low:; gut(0) = 1; c(0) = 0; experiment high:; gut(0) = 5; c(0) = 0",
    "ka + k, ka*k, ka/V",
    "V k ka",
  ],
  "a state that stays zero": [
    "x' = r*x - b*x*w; w' = c*x*w - d*w; y = x; experiment e:; x(0) = x0; w(0) = 0",
    "r, x0",
    "",
  ],
  "a start at the steady state": ["x' = kin - kout*x; y = x; experiment e:; x(0) = kin/kout", "kin/kout", ""],
  "a scale for each experiment": [
    "x' = -k*x; ya = sa*x; yb = sb*x; experiment a:; x(0) = xa; observe: ya; experiment b:; x(0) = xb; observe: yb",
    "k, sa*xa, sb*xb",
    "",
  ],
  "a parameter in its own setting": [
    "x' = -k*x; y = s*x; experiment a:; x(0) = c; experiment b:; k = k*q; x(0) = c",
    "k, q, c*s",
    "",
  ],
  "a step from rest": ["inputs: u; x' = s - d*x - k*u*x; y = c*x; experiment e:; rest: u = 0; u = 1", "c*s, d, k", ""],
  "a readout at steady state": ["x' = a - b*x; y = x; experiment e:; x(0) = 0; steady: y", "a/b", ""],
  "a washout at an unknown time": [
    "inputs: L; B' = kon*L*(R - B) - koff*B; y = s*B; experiment e:; L = 1; B(0) = 0; at T: L = 0",
    "kon, koff, s*R, T",
    "",
  ],
  "two like compartments from a like start": [
    "a' = -k*a; b' = -k*b; y = a + b; experiment e:; a(0) = p; b(0) = q",
    "k, p + q",
    "",
  ],
  "an input that follows time": [
    "inputs: u; m' = a*u - d*m; p' = b*m - e*p; y = p; experiment ramp:; u = t; m(0) = 0; p(0) = 0",
    "a*b, d + e, d*e",
    "d e",
  ],
  "a share of two pools that start empty": [
    "g' = -a*g; x' = a*g - b*x; w' = b*x; y = c*d*x/(x + w); experiment e:; g(0) = 1; x(0) = 0; w(0) = 0",
    "a, b, c*d",
    "",
  ],
  "an output with a pole at the start": [
    "g' = -a*g; x' = a*g - b*x; y = c/x; experiment e:; g(0) = 1; x(0) = 0",
    "a + b, a*b, a/c",
    "a b c",
  ],
  "a free input": [
    "inputs: u; m' = a*u - d*m; p' = b*m - e*p; y = p; experiment e1:; m(0) = 0; p(0) = 0",
    "a*b, d + e, d*e",
    "d e",
  ],
};

const UNCHANGED = {
  "a known bolus in two compartments":
    "known: D; a1' = -(CL + Q)/V1*a1 + Q/V2*a2; a2' = Q/V1*a1 - Q/V2*a2; y = a1/V1; experiment e:; a1(0) = D; a2(0) = 0",
  "both routes of a drug": `${ORAL}; experiment oral:; gut(0) = F*D; body(0) = 0; experiment vein:; gut(0) = 0; body(0) = D`,
  "a term that shows late": "x' = 1 + a*x^40; y = x; experiment e:; x(0) = 0",
  "a known second dose": "known: D; a' = -CL/V*a; y = a/V; experiment e:; at 2: a = a + D",
  "a rate that only acts after a switch":
    "inputs: u; a' = -k*a; b' = k*a - (d + e*u)*b; y = b; experiment e1:; u = 0; a(0) = 1; b(0) = 0; at 3: u = 1",
  "a rest that is not rational":
    "inputs: u; x' = s - d*x - q*x^2 - k*u*x; y = x; experiment e:; rest: u = 0; u = 1; x(0) = 1",
};

describe("stated experiments", () => {
  test.each(Object.entries(CHANGED))("%s gets a certified model", async (_, [text, functions, local]) => {
    const model = await modelOf(text);
    const result = await analyseModel(model);
    expect([result.status, result.reason, result.format]).toEqual(["global", null, 2]);
    expect(generates(result.identifiability.functions, functions)).toBe(true);
    expect(generates(Object.values(result.reparametrization.parameters), functions)).toBe(true);
    expect(namesWith(result, "local")).toBe(local);
    expect(statedCertificateFailure(model, result.reparametrization, new Random(9))).toBeNull();
    const again = await analyseModel(modelFromJson(result.reparametrization.model));
    expect(changesNothing(again.reparametrization)).toBe(true);
  });

  test.each(Object.entries(UNCHANGED))("%s comes back unchanged", async (_, text) => {
    const result = await analyseModel(await modelOf(text));
    expect([result.status, result.reason]).toEqual(["global", null]);
    expect(result.reparametrization.model.states).toEqual(result.model.states);
    expect(new Set(Object.values(result.identifiability.parameters))).toEqual(new Set(["global"]));
  });
});

test("a sum stays a sum in a model that starts at rest", async () => {
  const result = await analyseModel(
    await modelOf("inputs: u; x' = a + b - (k + u)*x; y = x; experiment e:; rest: u = 0; u = 2; x(0) = 1"),
  );
  expect(result.reparametrization.parameters).toEqual({ h1: "a + b", k: "k" });
});

test("an exchange that only a late order breaks is not called local", async () => {
  const result = await analyseModel(
    await modelOf("x' = 1 + (a + b)*x + a*b*x^2 + a*x^16; y = x; experiment e:; x(0) = 0"),
  );
  expect(namesWith(result, "local")).toBe("");
  expect(namesWith(result, "global")).toBe("a b");
});

test("unknown inputs get verdicts and functions", async () => {
  const text =
    "unknown inputs: w; T' = src - dT*T - w*T*V; J' = w*T*V - dJ*J; V' = burst*dJ*J - c*V; y1 = V; y2 = T + J";
  const result = await analyseModel(await modelOf(text), { goal: "identify" });
  expect([result.status, namesWith(result, "global"), namesWith(result, "non")]).toEqual([
    "done",
    "c dT src",
    "burst dJ",
  ]);
  expect(generates(result.identifiability.functions, "c, dT, src, (dT - dJ)/(burst*dJ)")).toBe(true);
});

test("unknown inputs keep the ordinary new model if its parameters are still identifiable", async () => {
  const result = await analyseModel(await modelOf("unknown inputs: w; a' = w - a; b' = p*q*a - k*b; y1 = a; y2 = b"));
  expect(result.status).toBe("global");
  expect(result.reparametrization.model).toMatchObject({ inputs: [], unknownInputs: ["w"] });
  expect(generates(Object.values(result.reparametrization.parameters), "p*q, k")).toBe(true);
});

test("a limit on the global stages leaves a locally identifiable model", async () => {
  const partials = [];
  await analyseModel(await modelOf(CHANGED["an oral dose"][0]), {
    progress: (stage, partial) => partials.push([stage, partial]),
  });
  const [, partial] = partials.find(([stage]) => stage === "finding the fibre");
  expect(generates(Object.values(partial.localReparametrization.parameters), "D, ka, CL/V, F/V")).toBe(true);
});

describe("the certificate", async () => {
  const model = await modelOf(CHANGED["repeated doses"][0]);
  const { reparametrization } = await analyseModel(model);
  const [state] = Object.keys(reparametrization.model.experiments.oral.events[0].set);

  test.each([
    ["a rate", (found) => (found.model.states[state] += " + 1"), "the equation of"],
    ["an output", (found) => (found.model.outputs.y = `2*${found.model.outputs.y}`), "the output y"],
    ["a start", (found) => (found.model.experiments.oral.initial[state] += " + 1"), "the initial value of"],
    ["a dose", (found) => (found.model.experiments.oral.events[1].set[state] += " + 1"), "after an event"],
    ["the time of a dose", (found) => (found.model.experiments.oral.events[1].at = "25"), "after an event"],
    ["a missing dose", (found) => found.model.experiments.oral.events.pop(), "after an event"],
    [
      "a further dose",
      (found) => found.model.experiments.oral.events.push({ at: "36", set: { [state]: "0" } }),
      "another time",
    ],
    ["the time of the start", (found) => (found.model.experiments.oral.start = "1"), "the times of the start"],
    ["what is measured", (found) => (found.model.experiments.oral.observe = []), "parameters|measured"],
    ["a parameter's meaning", (found) => (found.parameters.h1 += " + 1"), "does not follow"],
  ])("refutes a change of %s", (_, change, failure) => {
    const forged = structuredClone(reparametrization);
    change(forged);
    expect(statedCertificateFailure(model, forged, new Random(3))).toMatch(new RegExp(failure));
  });
});
