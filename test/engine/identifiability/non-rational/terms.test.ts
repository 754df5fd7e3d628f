import { describe, expect, test } from "vitest";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { determinedBy, measuredNames } from "../../../../engine/identifiability/non-rational/deduce.ts";
import { liftModel } from "../../../../engine/identifiability/non-rational/lift.ts";
import { symbol } from "../../../../engine/model/expression.ts";
import { verifyResult } from "../../../../engine/reparametrization/certificate/verify.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";

async function solved(text) {
  const result = await analyseModel(await modelOf(text));
  expect(result.status, result.reason).toBe("global");
  expect(verifyResult(result)).toMatchObject({ holds: true });
  return result;
}

describe("terms in the parameters alone are coefficients", () => {
  test.each([
    ["A' = -10^lk*A*B; B' = -10^lk*A*B; P' = 10^lk*A*B; y = P", { lk: "global" }],
    ["x' = (exp(la) + exp(lb))*x; y = x", { la: "non", lb: "non" }],
    ["x' = -exp(a*b)*x; y = x", { a: "non", b: "non" }],
    ["x' = -sqrt(2)*k*x; y = x", { k: "global" }],
    ["x' = exp(a - b) - exp(a + b)*x; y = x", { a: "global", b: "global" }],
    ["x' = 10^a + 10^b*x + 10^(a + b)*x^2; y = x", { a: "global", b: "global" }],
    ["x' = K^2.9 - sqrt(a + K)*x; y = x", { K: "global", a: "global" }],
    ["x1' = -exp(la)*x1; x2' = -exp(lb)*x2; y = x1 + x2", { la: "local", lb: "local" }],
    ["x' = -sqrt(K^4)*x; y = x", { K: "global" }],
    ["x' = -sqrt(K^4)*x + K^2*x^2; y = x", { K: "global" }],
  ])("%s", async (text, parameters) => {
    expect((await solved(text)).identifiability.parameters).toEqual(parameters);
  });

  test("polar coordinates are replaced, and an angle is never called global", async () => {
    const { reparametrization, identifiability } = await solved("x' = -a*cos(phi)*x + a*sin(phi)*u(t); y = x");
    expect(Object.values(reparametrization.parameters)).toEqual(["a*cos(phi)", "a*sin(phi)"]);
    expect(Object.values(identifiability.parameters)).not.toContain("global");
  });

  test("they add no state, and one name each", async () => {
    const { model, added } = liftModel(await modelOf("x' = 10^la - exp(lcl - lv)*x; y = x/exp(lv)"));
    expect([model.states.size, added.length]).toEqual([1, 3]);
  });

  test("a known parameter is never fixed", async () => {
    const { specialization } = await solved("known: F; x' = V*F^r/(F^r + K^r) - d*x; y = x");
    expect(Object.keys(specialization.fixed)).not.toContain("F");
  });

  test.each([
    ["c", "x' = -k*c*exp(x); z' = z/(c - 1); y = x"],
    ["k", "x' = -k*c*exp(x); z' = z/(k - 1); y = x"],
  ])("%s is not fixed at the pole of a state that reaches no output", async (name, text) => {
    const { fixed } = (await solved(text)).specialization;
    expect(Object.keys(fixed)).toHaveLength(1);
    expect(fixed[name]).not.toBe("1");
  });

  test("a parameter without effect is not fixed at its pole", async () => {
    const { specialization } = await solved("x' = -exp(k)*x; z' = x/(c - 1); y = x");
    expect(specialization.fixed).toEqual({ c: "1/2" });
  });
});

describe("exponents of observed states", () => {
  async function shown(text) {
    const model = await modelOf(text);
    const determined = determinedBy(measuredNames(model).map(symbol), liftModel(model), new Random(1));
    return ["n", "m", "s"].filter((name) => determined.has(name)).join();
  }

  test.each([
    ["x' = V*x^n/(K^n + x^n) - d*x; y = x", "n"],
    ["x' = V*x^n/(K^n + x^n) + k*z - d*x; z' = -z; y = x; y2 = z", "n"],
    ["x' = b + V*z*x^n/(K^n + x^n); z' = -z; y = x; y2 = z", "n"],
    ["x' = a*x^n + b*z*x^m; z' = -z; y = x; y2 = z", "n,m"],
    ["x' = a*(K + x)^n; y = x", "n"],
    ["x' = a*(s + x)^n; y = x", "n,s"],
    ["x' = b - z + V*z*x^n/((L + z)*(K^n + x^n)); z' = -z; y = x; y2 = z", "n"],
    ["x' = (c - x)/(1 + exp((v - x)/s)); y = x", "s"],
  ])("are read off %s", async (text, names) => {
    expect(await shown(text)).toBe(names);
  });

  test("are written in the new parameters", async () => {
    const { reparametrization } = await solved("x' = q*exp(a*t/b)*x; y = x");
    expect(reparametrization.model.states).toEqual({ x: expect.stringContaining("exp(h1*t)"), t: "1" });
  });

  test.each([
    ["n changes sign, with b + V and -V", "x' = b + V*x^n/(K^n + x^n) - d*x; y = x"],
    ["n and m change places", "x' = a*x^n + b*x^m; y = x"],
    ["n becomes m + 1, and m becomes n - 1", "x' = a*x^n + b*x*x^m; y = x"],
    ["n becomes 1 - n", "x' = a*x^n + b*x^(1 - n); y = x"],
    ["n becomes 1 - n in a power of a sum", "x' = a*(x + 1)^n + b*(x + 1)^(1 - n); y = x"],
    ["the two bases change places", "x' = a*(K + x)^n + b*(L + x)^m; y = x"],
    ["s changes sign", "x' = b + a/(1 + exp((v - x)/s)); y = x"],
    ["the state is not observed", "z' = -z; x' = z^n; y = x"],
  ])("stay open where %s", async (_, text) => {
    expect(await shown(text)).toBe("");
  });
});
describe("the sign of an exponent", () => {
  const signs = ({ assumptions }) => assumptions.filter((sentence) => sentence.startsWith("the sign"));

  test("is assumed, and listed, where nothing else is open", async () => {
    const result = await solved("x' = b + V*x^n/(K^n + x^n) - d*x; y = x");
    expect(signs(result)).toEqual([expect.stringContaining("the sign of n is known")]);
  });

  test.each([
    ["the data show it", "x' = V*x^n/(K^n + x^n) - d*x; y = x"],
    ["it would not tell n from 1 - n", "x' = a*x^n + b*x^(1 - n); y = x"],
  ])("is not assumed where %s", async (_, text) => {
    expect(signs(await analyseModel(await modelOf(text), { goal: "identify" }))).toEqual([]);
  });
});

describe("with stated experiments", () => {
  test.each([
    ["x' = -exp(lcl - lv)*x; y = x/exp(lv); experiment one:; x(0) = 100", { lcl: "global", lv: "global" }],
    ["x' = exp(-k*t) - d*x; y = x; experiment one:; x(0) = 0", { k: "local", d: "local" }],
    ["x' = -V*x^n; y = x; experiment one:; x(0) = 2", { V: "global", n: "global" }],
    ["x' = -a*sqrt(x + 1); y = x; experiment one:; x(0) = 3", { a: "global" }],
    [
      "x' = -10^k*x; y = x; experiment one:; k = k1; x(0) = 1; experiment two:; k = k1 + k2; x(0) = 1",
      { k1: "global", k2: "global" },
    ],
    ["x' = -(exp(a) + exp(b))*x; y = x; experiment one:; x(0) = 1; at 2: x = x + 1", { a: "non", b: "non" }],
  ])("%s", async (text, parameters) => {
    expect((await solved(text)).identifiability.parameters).toEqual(parameters);
  });

  test("a power of a state that starts at zero keeps its local verdicts", async () => {
    const result = await analyseModel(
      await modelOf("x' = b; z' = x^n; y = x; y2 = z; experiment one:; x(0) = 0; z(0) = 0"),
    );
    expect(["global", "undecided"]).toContain(result.status);
    expect(Object.values(result.identifiability.parameters)).not.toContain("non");
  });
});
