import { describe, expect, test } from "vitest";
import { analysisResult } from "../../../../batch/analysis-result.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { analyseLocally } from "../../../../engine/identifiability/local/analyse.ts";
import { modelFromJson } from "../../../../engine/model/json.ts";
import { parseRationalFunction } from "../../../../engine/model/rational.ts";
import { isHomogeneous, unitsOf } from "../../../../engine/model/units.ts";
import { certificateFailure } from "../../../../engine/reparametrization/certificate/certificate.ts";
import { CERTIFIED } from "../../../../engine/reparametrization/certificate/claims.ts";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { findLocalModel } from "../../../../engine/reparametrization/local-model/local-model.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";

/** The answer, once it is known to have the old outputs, locally identifiable parameters and consistent units. */
async function localModelOf(text, seed = 1) {
  const model = await modelOf(text);
  const ranks = analyseLocally(model, new Random(seed));
  const found = findLocalModel({ model, ranks }, new Random(seed));
  expect(found, text).not.toBeNull();
  expect(certificateFailure(model, found, new Random(7))).toBeNull();
  expect([...analyseLocally(modelFromJson(found.model), new Random(7)).parameters.values()]).not.toContain(false);
  for (const formula of Object.values({ ...found.parameters, ...found.states }))
    expect(isHomogeneous(parseRationalFunction(formula), unitsOf(model)), formula).toBe(true);
  return found;
}

const canonical = (formulas) => formulas.map((text) => `${parseRationalFunction(text)}`).sort();
const expectMeanings = (table, formulas) => expect(canonical(Object.values(table))).toEqual(canonical(formulas));

test("a locally identifiable model maps to itself, without the states that reach no output", async () => {
  const found = await localModelOf("x' = -k*x^2 + a; sink' = c*x; y = x");
  expect(found).toMatchObject({ parameters: { k: "k", a: "a" }, states: { x: "x" }, dropped: ["sink"] });
});

test("a scaling goes into the states, and the coefficients become the parameters", async () => {
  const found = await localModelOf("S' = -b*S*I; I' = b*S*I - (m + r)*I; y = m*I");
  expectMeanings(found.parameters, ["b/m", "m + r"]);
  expectMeanings(found.states, ["m*S", "m*I"]);
});

test("rates that act together are added, with no constant", async () => {
  const found = await localModelOf("x' = a - k1*x - k2*x - k3*x; y = x");
  expectMeanings(found.parameters, ["a", "k1 + k2 + k3"]);
});

test("a constant inhibitor goes into the apparent Michaelis constant", async () => {
  const found = await localModelOf("known: I; S' = -V*S/(K*(1 + I/Ki) + S); y = S");
  expectMeanings(found.parameters, ["V", "K*(1 + I/Ki)"]);
});

test("a known parameter stays known", async () => {
  const found = await localModelOf("known: D; x' = D - k1*x^2 - k2*x^2; y = x");
  expect(found.model.known).toEqual(["D"]);
});

test("a share keeps its sign", async () => {
  const found = await localModelOf("x' = -k*x*x + r*k*x*x; y = x");
  expectMeanings(found.parameters, ["k*(1 - r)"]);
});

test("states that only their sum shows become one", async () => {
  const found = await localModelOf("a' = p - k*a; b' = q*x - k*b; x' = -(a + b)*x; y = x");
  expectMeanings(found.states, ["a + b", "x"]);
});

test("a direction that shifts a state is removed", async () => {
  const found = await localModelOf("w' = s - d*w + c*x^2; x' = (r + w)*x; y = x");
  expectMeanings(found.states, ["w + r", "x"]);
  expectMeanings(found.parameters, ["s + d*r", "d", "c"]);
});

describe("where no parameter serves as a rational parameter of the curves", () => {
  test("a coefficient that alone holds them becomes one name", async () => {
    expectMeanings((await localModelOf("x' = -(a^2 + b^2)*x; y = x")).parameters, ["a^2 + b^2"]);
  });

  test("a state serves instead", async () => {
    expectMeanings((await localModelOf("x' = -a*x; y = c*x^2")).states, ["c*x^2"]);
  });
});

test("with no work allowed, a linear model gets its companion form and another gets nothing", async () => {
  const attempt = async (text) => {
    const model = await modelOf(text);
    return findLocalModel({ model, ranks: analyseLocally(model, new Random(1)) }, new Random(1), 0);
  };
  const linear = await attempt("a' = -p*a + q*b; b' = p*a - q*b - e*b; y = a");
  expectMeanings(linear.parameters, ["p + q + e", "e*p"]);
  expect(await attempt("x' = -k1*x^2 - k2*x^2; y = x")).toBeNull();
});

test("any name is legal", async () => {
  const found = await localModelOf("constructor' = -__proto__*constructor^2 - h1*constructor^2; y = constructor");
  expectMeanings(found.parameters, ["__proto__ + h1"]);
});

test.each([6, 7, 8, 9, 10, 11, 12])("random network %i gets a model that holds", async (seed) => {
  const random = new Random(seed);
  const states = ["a", "b", "c"];
  const pick = () => states[random.below(states.length)];
  const rates = new Map(states.map((name) => [name, "0"]));
  for (let reaction = 0; reaction < 6; reaction++) {
    const [from, to, catalyst] = [states[reaction % 3], pick(), pick()];
    const laws = [from, `${from}*${catalyst}`, `E*${from}/(K${reaction} + E)`];
    const flux = `k${reaction}*${laws[random.below(laws.length)]}`;
    rates.set(from, `${rates.get(from)} - ${flux}`);
    if (to !== from) rates.set(to, `${rates.get(to)} + ${flux}`);
  }
  await localModelOf([...[...rates].map(([name, rate]) => `${name}' = ${rate}`), "y = s*a"].join(";"), seed);
});

test("a timeout that keeps a local model says that it is certified, and verify agrees", async () => {
  const model = await modelOf("x' = -k1*x^2 - k2*x^2; y = x");
  const local = await analyseModel(model, { goal: "local" });
  const localReparametrization = findLocalModel({ model, ranks: local.identifiability }, new Random(1));
  const partial = { ...local, localReparametrization };
  const result = analysisResult({ status: "stopped", limit: "time", stage: "fibre", partial });
  expect(result.claims.exact).toEqual(CERTIFIED);
  expect(verifyResult(result)).toMatchObject({ holds: true, unchecked: [] });
});
