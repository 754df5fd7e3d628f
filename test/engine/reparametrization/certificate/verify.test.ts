import { describe, expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { contradictionIn } from "../../../../engine/reparametrization/certificate/contradiction.ts";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";

const analyse = async (text, request) => analyseModel(await modelOf(text), request);

const TWO_DECAYS = "x1' = -a*x1; x2' = -b*x2; x3' = c*x1; y = x1 + x2";
const SCALED = "x1' = a*x1 - b*x1*x2; x2' = -c*x2 + d*x1*x2; y = x1";
const NO_POINT = "x' = a*(1 + x^2)/(2*b); y = 2*x/(a*(1 + x^2))";
const NEEDS_I = "x' = (1 + x^2)/2; y = 2*x/(a*(1 + x^2))";
const PENDULUM = "th' = om; om' = -g*sin(th)/l - c*om; y = th";

/** The last thing that the analysis reported before it had a new model, as a timeout leaves it. */
async function interrupted(text) {
  const partials = [];
  await analyse(text, { progress: (_, partial) => partial && !partial.reparametrization && partials.push(partial) });
  return partials.at(-1);
}

/** Sentences for people, and the question itself. */
const PREMISES = ["reason", "assumptions", "notices", "claims", "model"];
const VERDICTS = ["global", "local", "non"];

/** False values for a field. A weaker claim, such as at-least-local for global, would still be true. */
function falsehoods(path, value, result) {
  const field = path.join(".");
  if (field === "status") {
    const finals = ["global", "impossible", "needs-constant"].filter((status) => status !== value);
    return result.obstruction ? [...finals, "done"] : finals;
  }
  if (/^identifiability\.(parameters|states)\./.test(field)) {
    return value === "at-least-local" ? ["non"] : VERDICTS.filter((verdict) => verdict !== value);
  }
  if (typeof value === "number") return [value + 1];
  if (typeof value !== "string" || ["kind", "relation"].includes(path.at(-1))) return [];
  if (/\.(name|completion)$|\.(dropped|known|inputs|unknownInputs|observe)\./.test(field)) return ["q"];
  // Most other values serve as well, but no formula does.
  if (field.startsWith("specialization.fixed")) return ["q"];
  if (field.includes(".values.")) return ["0"];
  // A shifted generator generates the same field, so a stray name is added.
  return [`${value} + q`, ...(field.includes(".functions.") ? [] : [`2*(${value}) + 3`])];
}

function* mutations(result, value = result, path = []) {
  if (PREMISES.includes(path[0])) return;
  if (value && typeof value === "object") {
    for (const key of Object.keys(value)) yield* mutations(result, value[key], [...path, key]);
    return;
  }
  for (const falsehood of falsehoods(path, value, result)) {
    const forged = structuredClone(result);
    path.slice(0, -1).reduce((part, key) => part[key], forged)[path.at(-1)] = falsehood;
    yield [`${path.join(".")} = ${falsehood}`, forged];
  }
}

/** The mutations that verify accepts, with the claims that it then leaves unchecked. */
function accepted(result) {
  const all = [...mutations(result)];
  expect(all.length).toBeGreaterThan(8);
  return all.flatMap(([what, forged]) => {
    const { holds, unchecked } = verifyResult(forged);
    return holds ? [{ what, unchecked }] : [];
  });
}

describe("every field of a true result, made false, is refuted", () => {
  test.each([
    ["global, with an exchange", () => analyse(TWO_DECAYS)],
    ["global, with a scaling", () => analyse(SCALED)],
    ["impossible", () => analyse(NO_POINT)],
    ["needs-constant", () => analyse(NEEDS_I)],
    ["done, with global verdicts", () => analyse(TWO_DECAYS, { goal: "identify" })],
    ["a locally identifiable model", () => analyse(SCALED, { goal: "local-model" })],
    ["done, with local verdicts", () => analyse(SCALED, { goal: "local" })],
    ["timeout", () => interrupted(TWO_DECAYS)],
  ])("%s", async (_, make) => {
    const result = await make();
    expect(verifyResult(result)).toMatchObject({ holds: true, unchecked: [] });
    expect(accepted(result)).toEqual([]);
  });

  test.each([
    ["experiments", "gut' = -ka*gut; x' = ka*gut - k*x; y = x/V; experiment oral:; gut(0) = F; x(0) = 0"],
    ["unknown inputs", "unknown inputs: w; x' = w; z' = x - a*b*z; y = x; y2 = z"],
    ["a switch on a state", "switch low: x < 1; x' = low*a*b - k*x; y = x"],
  ])("with %s", async (_, text) => {
    const result = await analyse(text);
    expect([result.format, result.status], result.reason).toEqual([2, "global"]);
    const { holds, failure, unchecked } = verifyResult(result);
    expect(holds, failure).toBe(true);
    expect(unchecked).toEqual(result.model.regimes ? [expect.stringContaining("globally identifiable")] : []);
    expect(accepted(result).filter((other) => other.unchecked.length === unchecked.length)).toEqual([]);
  });

  test("or is listed as unchecked, in a model that is not rational", async () => {
    const result = await analyse(PENDULUM);
    expect(verifyResult(result).holds).toBe(true);
    const claimOf = {
      "identifiability.parameters": "parameters' global verdicts",
      "identifiability.states": "states' global verdicts",
      "specialization.degree": "number of parameter sets",
      "identifiability.functions": "listed functions",
      lifted: "added names",
    };
    for (const { what, unchecked } of accepted(result)) {
      const [, claim] = Object.entries(claimOf).find(([field]) => what.startsWith(field)) ?? [what, what];
      expect(unchecked.join()).toContain(claim);
    }
  });
});

describe("forgeries that are consistent in themselves", () => {
  test("a needless constant does not turn an impossible result into a model", async () => {
    const { localModel, ...result } = await analyse(NO_POINT);
    const constant = { name: "i", polynomial: "i^2 + 1" };
    const reparametrization = { model: localModel, parameters: { a: "a", b: "b" }, states: { x: "x" }, constant };
    expect(verifyResult({ ...result, status: "needs-constant", reparametrization }).failure).toContain(
      "different fields",
    );
  });

  test("two new states of a lifted model may not mean the same, whatever is assumed", async () => {
    const result = structuredClone(await analyse(PENDULUM));
    const { model, states } = result.reparametrization;
    Object.assign(model, { states: { ...model.states, w: "om + 5*(w - th)" }, outputs: { y: "w" } });
    states.w = "th";
    expect(verifyResult(result).failure).toContain("obey a relation");
    result.assumptions.push("the new states start at the values that their meanings give");
    expect(verifyResult(result).failure).toContain("obey a relation");
  });

  test("an exchange that is left out of the functions, the verdicts and the degree at once", async () => {
    const result = structuredClone(await analyse("x1' = -a*x1; x2' = -b*x2; y = x1 + x2", { goal: "identify" }));
    Object.assign(result.identifiability, { parameters: { a: "global", b: "global" }, functions: ["a", "b"] });
    result.specialization.degree = 1;
    expect(verifyResult(result).failure).toContain("different fields");
  });

  test.each([
    [{ b: "0" }, "lose some"],
    [{}, "differently"],
    [{ a: "1" }, "not said to be free"],
  ])("the fixed values %j", async (fixed, failure) => {
    const result = await analyse(SCALED, { goal: "identify" });
    expect(verifyResult({ ...result, specialization: { fixed, degree: 1 } }).failure).toContain(failure);
  });
});

test("the steps of the witness method are listed as unchecked", async () => {
  const result = await analyse("x1' = -a*x1; x2' = -b*x2; y = x1 + x2", { goal: "witness" });
  expect(verifyResult(result)).toMatchObject({ holds: true, unchecked: ["the steps of the witness method"] });
});

test("a limit that ends verify leaves every claim either checked or unchecked", async () => {
  const partials = [];
  const { checked } = verifyResult(await analyse(SCALED), 1, (_, partial) => partials.push(partial));
  expect(partials.length).toBeGreaterThan(5);
  for (const partial of partials) expect([...partial.checked, ...partial.unchecked]).toEqual(checked);
});

test("a local verdict that the functions contradict is found from the result alone", async () => {
  const result = structuredClone(await analyse("x' = a + b*x; y = x"));
  expect(contradictionIn(result, new Random(1))).toBeNull();
  result.identifiability.parameters.b = "non";
  expect(contradictionIn(result, new Random(1))).toContain("disagree on: b");
});
