import { expect, test } from "vitest";
import { analysisResult } from "../../../../batch/analysis-result.ts";
import { Random } from "../../../../engine/algebra/arithmetic/random.ts";
import { exchangeFailure, findExchanges } from "../../../../engine/reparametrization/local-model/exchanges.ts";
import { analyseModel, modelOf } from "../../../support/analysis.ts";

const CYCLIC = "x1' = a*x1*x2; x2' = b*x2*x3; x3' = c*x3*x1; y = x1 + x2 + x3";

/** The verdicts of a run that a limit ends just after the exchanges. */
async function verdictsAfterExchanges(text) {
  const model = await modelOf(text);
  const local = await analyseModel(model, { goal: "local" });
  const exchanges = findExchanges({ model, ranks: local.identifiability }, new Random(1)) ?? [];
  const partial = { ...local, exchanges };
  return analysisResult({ status: "stopped", limit: "time", stage: "fibre", partial }).identifiability.parameters;
}

const localAmong = (verdicts) => Object.keys(verdicts).filter((name) => verdicts[name] === "local");

test("a cyclic shift proves its parameters local", async () => {
  expect(await verdictsAfterExchanges(CYCLIC)).toEqual({ a: "local", b: "local", c: "local" });
});

test.each([
  [
    "two equal branches, written differently",
    "x' = -p*x*w - (q*v + e)*x; w' = x - d*w; v' = -f*v + x; y = x",
    "d f p q",
  ],
  ["an even power", "x' = V/(K^2 + x^2) - d*x; y = x", "K"],
  ["a sign of a state and of a parameter", "w' = s - d*w; x' = w^2 - e*x^3; y = x", "s"],
  ["the flip-flop", "gut' = -ka*gut; body' = ka*gut - ke*body; y = body/V", "ka ke"],
  ["the flip-flop in a feedback loop", "m' = a/(K + p^3) - dm*m; p' = b*m - dp*p; y = p", "dm dp"],
  [
    "branches that a known parameter tells apart",
    "known: p; x' = -p*x*w - q*x*v; w' = x - d*w; v' = x - f*v; y = x",
    "",
  ],
  ["branches that an input tells apart", "inputs: u; x' = -x*w - x*v; w' = u - d*w; v' = x - f*v; y = x", ""],
  ["equal branches that are both observed", "a' = -p*a^2; b' = -q*b^2; y1 = a; y2 = b", ""],
])("%s", async (_, text, expected) => {
  const moved = localAmong(await verdictsAfterExchanges(text));
  expect(moved.sort().join(" ")).toBe(expected);
  const { identifiability } = await analyseModel(await modelOf(text), { goal: "identify" });
  for (const name of moved) expect(identifiability.parameters[name]).toBe("local");
});

test("a parameter that is not identifiable stays so", async () => {
  expect(await verdictsAfterExchanges("x' = -a*b*x^2 + K^2; y = x")).toEqual({ a: "non", b: "non", K: "local" });
});

test.each([
  [{ parameters: { a: "b", b: "a" }, states: { x1: "x2", x2: "x1" } }, "does not follow"],
  [{ parameters: { a: "(a^2 + a)/(a + 1)" }, states: {} }, "does not move a"],
  [{ parameters: { other: "a" }, states: {} }, "does not list exactly"],
])("the forged exchange %j is refused", async (exchange, cause) => {
  expect(exchangeFailure(await modelOf(CYCLIC), exchange, new Random(1))).toContain(cause);
});
