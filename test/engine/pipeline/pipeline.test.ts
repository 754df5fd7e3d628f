import { describe, expect, it } from "vitest";
import { Random } from "../../../engine/algebra/arithmetic/random.ts";
import { sameField } from "../../../engine/identifiability/subfield/subfield.ts";
import { parseRationalFunction } from "../../../engine/model/rational.ts";
import { inlineExecutor } from "../../../engine/pipeline/inline-executor.ts";
import { analysisJob } from "../../../engine/pipeline/job.ts";
import { verifyResult } from "../../../engine/reparametrization/certificate/verify.ts";
import { resultOf, SEIR } from "../../support/results.ts";

const generates = (functions, expected) =>
  sameField(functions.map(parseRationalFunction), expected.map(parseRationalFunction), new Random(7));

/** Runs the analysis of a result's model again, with one route alone. */
async function byRoute(kind, text, progress = (_stage, _partial) => {}) {
  const { model } = await resultOf(text, { goal: "local" });
  const inline = inlineExecutor();
  const race = (contenders, input) =>
    inline.race(
      contenders.filter((contender) => contender.kind === kind),
      input,
    );
  const request = { model, assumptions: [], goal: "reparam", method: "auto", polynomial: false, seed: 3 };
  return analysisJob.run(request, { executor: { ...inline, race }, progress });
}

describe("the answer", () => {
  it("is no longer for SEIR than the paper's", async () => {
    const { reparametrization } = await resultOf(SEIR);
    const length = (rates) => rates.join("").replaceAll(" ", "").length;
    const paper = ["-b*z1*I/N", "-I*(N - b*z1)/N", "h2*z2 - h1*I"];
    expect(length(Object.values(reparametrization.model.states))).toBeLessThanOrEqual(length(paper));
    expect(reparametrization.parameters).toEqual({ b: "b", N: "N", h1: "a + nu", h2: "a*nu" });
    expect(reparametrization.singular).toEqual(["nu"]);
  });

  it("scales away a rate, and not a Hill constant, which would leave its roots", async () => {
    const { specialization } = await resultOf("x' = s - x\nz' = x^2/(K^2 + x^2) - z\ny = z");
    expect(specialization).toEqual({ fixed: { s: "1" }, degree: 2 });
  });

  it("is the model itself, as written, if nothing needs to change", async () => {
    const { model, reparametrization } = await resultOf("x' = r*x*(1 - x/K) - V*x/(M + x)\ny = x");
    expect(reparametrization.model).toEqual(model);
    expect(reparametrization.states).toEqual({ x: "x" });
  });

  it("keeps the form of a rate law whose constants merge", async () => {
    const result = await resultOf("x' = -kcat*E*x/(K + x) - (k1 + k2)*x\ny = x");
    expect(result.specialization.degree).toBe(1);
    expect(result.reparametrization.model.states.x).toMatch(/^-h\d\*x\/\(K \+ x\) - h\d\*x$/);
    expect(Object.values(result.reparametrization.parameters).sort()).toEqual(["K", "k1 + k2", "kcat*E"]);
  });

  it("lists dropped states, and gives one way back", async () => {
    const { reparametrization } = await resultOf("S' = -b*S*I\nI' = b*S*I - g*I\nR' = g*I - w*R\ny = k*I");
    expect(reparametrization.dropped).toEqual(["R"]);
    expect(reparametrization.inverse).toEqual({ b: "h1", g: "g", S: "z1", I: "z2", k: "1", w: "1" });
  });

  it("merges states that only their sum is seen of", async () => {
    const { reparametrization } = await resultOf("x1' = -k*x1\nx2' = -k*x2\ny = x1 + x2");
    expect(reparametrization.states).toEqual({ z1: "x1 + x2" });
  });

  it("avoids values at which an unobserved equation has a pole", async () => {
    const result = await resultOf("x' = -a*b*x\nw' = x/((a - 1)*(b - 1)*(c - 1))\ny = x");
    expect(Object.values(result.specialization.fixed)).not.toContain("1");
    expect(verifyResult(result).holds).toBe(true);
  });

  it("has a verdict for a parameter that cancels out", async () => {
    const result = await resultOf("x' = k*x - k*x - a*x\ny = x");
    expect(result.identifiability.parameters).toEqual({ a: "global", k: "non" });
    expect(result.specialization.fixed).toEqual({ k: "1" });
  });

  it("tells an invariant from a factor that has one value on the slice alone", async () => {
    const result = await resultOf(`inputs: u
      x1' = (-p1*(p1*x1 + p1*x3)/p4 + p2*u - p1*(-(p1/p4 + p3)*x3 + ((p4 + 3*p2)*(p1*x1 + p1*x3) + p2*x2)*u))/p1
      x2' = -p3*x2 + (p4 + 3*p2)*u
      x3' = -(p1/p4 + p3)*x3 + ((p4 + 3*p2)*(p1*x1 + p1*x3) + p2*x2)*u
      y = x3`);
    expect(result.status).toBe("global");
    expect(result.specialization.degree).toBe(2);
  });

  it("takes no name of the modeller's for a new one", async () => {
    const result = await resultOf("z1' = -h1*z1\n__proto__' = -constructor*__proto__\ny = z1 + __proto__");
    expect(Object.keys(result.reparametrization.parameters)).toEqual(["p1", "p2"]);
    expect(Object.keys(result.reparametrization.states)).toEqual(["w1", "w2"]);
    expect(Object.keys(result.identifiability.states)).toEqual(["z1", "__proto__"]);
    expect(verifyResult(result).holds).toBe(true);
  });

  it("is polynomial for a polynomial model whose states have several solutions", async () => {
    const result = await resultOf("x1' = c*x2\nx2' = x3 + c\nx3' = c*x1\ny = c^2 + x1^2");
    expect(result.identifiability.states.x1).toBe("local");
    expect(Object.values(result.reparametrization.model.states).join()).not.toContain("/");
  });

  it("is undecided, with all verdicts, where no proof of impossibility is known", async () => {
    const result = await resultOf("x' = (1 + x^2)*a/(2*b)\nw' = -k*w\ny = 2*x/(a*(1 + x^2))\nv = w");
    expect(result.status).toBe("undecided");
    expect(result.identifiability.parameters).toEqual({ a: "local", b: "local", k: "global" });
    expect(result.reparametrization).toBeNull();
  });
});

describe.each(["route-jets", "route-io"])("%s alone", (kind) => {
  it.each([
    [SEIR, ["b", "N", "a + nu", "a*nu"]],
    [
      "inputs: u\nx1' = -(k1 + k2 + k3)*x1 + u\nx2' = k2*x1 - k4*x2\ny = x2",
      ["k2", "k1 + k3 + k4", "k4*(k1 + k2 + k3)"],
    ],
    // One experiment leaves two values of a, and a second rules one out.
    ["x' = 0\ny1 = x\ny2 = a^2 + a*x", ["a"]],
    ["x' = V*x^2/(K^4 + x^2) - x/K^6 + c^2*x^3\ny = x\nw = c", ["V", "K^2", "c"]],
    ["x' = 0\ny1 = x\ny2 = a*x + b", ["a", "b"]],
    ["known: V\nx' = -k^2*x/V\ny = x", ["V", "k^2"]],
  ])("finds the field of %j", async (text, functions) => {
    const result = await byRoute(kind, text);
    expect(result.status).toBe("global");
    expect(generates(result.identifiability.functions, functions)).toBe(true);
  });
});

it.each([
  ["x' = V*x/(K + x) + W*x/(M + x)\ny = x", 2],
  ["x' = (V*x + U)/(K + L*x + x^2) + W/(M + x)\ny = x", 3],
  ["x' = V/(K + x + w) + W/(M + x*w) + a*x/(K + x + w) + b\nw' = x/(c + x) + d/(c + x) + e\ny = x\nv = w", 1],
  ["x' = a*x/(K + x) + a*K/(K + x) - b*x\ny = x", 1],
])("reads the same field off the poles of %j as off the jets", async (text, degree) => {
  const [poles, jets] = [await byRoute("route-io", text), await byRoute("route-jets", text)];
  expect(generates(poles.identifiability.functions, jets.identifiability.functions)).toBe(true);
  expect(poles.specialization.degree).toBe(degree);
});

it("has the local verdicts and a specialization ready while it looks for the fibre", async () => {
  const partials = new Map();
  await byRoute("route-jets", "x' = -(a + b)*x\ny = x", (stage, partial) => partials.set(stage, partial));
  const { identifiability, specialization, reparametrization } = partials.get("finding the fibre");
  expect(identifiability).toMatchObject({
    parameters: { a: "non", b: "non" },
    transcendenceDegree: 1,
    functions: null,
  });
  expect(specialization).toEqual({ fixed: { b: "0" }, degree: null });
  expect(reparametrization).toBeNull();
});
