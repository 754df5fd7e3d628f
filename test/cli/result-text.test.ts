import { expect, test } from "vitest";
import { describeResult } from "../../cli/result-text.ts";
import { analyseModel, modelOf } from "../support/analysis.ts";

const resultOf = async (text, request = {}) => analyseModel(await modelOf(text), request);
const DOSED = "inputs: u; a' = F*u - (CL + Q)/V*a; y = a/V";

test("the inputs and the units of the new names are printed", async () => {
  const text = describeResult(await resultOf(DOSED));
  expect(text).toContain("Inputs, taken as known: u\n");
  expect(text).toMatch(/\n {2}1\/time +h1\n {2}\[y\]\/\(\[u\]\*time\) +h2\n {2}\[y\] +z1\n/);
  expect(text).not.toContain("pole");
});

test("a model that needs no change gets a short answer", async () => {
  const text = describeResult(await resultOf("x' = r*x*(1 - x/K); y = x"));
  expect(text).toMatch(/^The model needs no change.*\n\nParameters\n.*r, K\n\nAssumptions/);
});

test("notices come before the verdicts, and faults are shown", async () => {
  const text = describeResult({ ...(await resultOf(DOSED)), notices: ["Try --stated."], faults: ["a route crashed"] });
  expect(text).toMatch(/- Try --stated\.[\s\S]*\nParameters\n[\s\S]*Faults of the program.*\n {2}- a route crashed$/);
});

test("a pole at positive values is pointed out", async () => {
  const result = await resultOf(DOSED);
  const parameters = { ...result.reparametrization.parameters, h2: "F/(CL - Q)" };
  const text = describeResult({ ...result, reparametrization: { ...result.reparametrization, parameters } });
  expect(text).toContain("Even where the old names are positive, h2 can be infinite.");
});

test.each(["done", "timeout", "undecided"])("a local model says what it is, with the status %s", async (status) => {
  const text = describeResult({ ...(await resultOf(DOSED, { goal: "local-model" })), status });
  expect(text).toMatch(/only known to be locally identifiable[\s\S]*\nLocally identifiable model\n/);
  expect(text).not.toMatch(/New model|all globally/);
});

test("an open verdict is not passed off as an answer", async () => {
  const result = await resultOf("x' = -k*x; y = x", { goal: "local" });
  const text = describeResult({ ...result, identifiability: { ...result.identifiability, parameters: { k: "open" } } });
  expect(text).toMatch(/^Whether the model is identifiable was not decided[\s\S]*not decided +k/);
});
