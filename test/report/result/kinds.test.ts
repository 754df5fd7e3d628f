// What the report says for each kind of question and answer.
import { describe, expect, test } from "vitest";
import { runInline } from "../../../engine/pipeline/inline-executor.ts";
import { illustrationJob } from "../../../engine/reparametrization/illustration/job.ts";
import { reportBody } from "../../../report/result/page.ts";
import { resultOf } from "../../support/results.ts";

const ORAL = `known: D
gut' = -ka*gut; body' = ka*gut - CL/V*body; y = body/V
D = 100; F = 0.8; ka = 1.2; CL = 6; V = 30
experiment oral:
  gut(0) = F*D
  body(0) = 0
`;
const BOLUS = "experiment bolus:\n gut(0) = 0\n body(0) = D\n at 12: body = body + D\n";

const illustrate = (result) => runInline(illustrationJob, { result, seed: 1 });

/** The report's text, with each formula as its LaTeX. */
function textOf(result, illustration = null) {
  const { markup } = reportBody(result, { title: "model", version: "0", mathStyle: "", illustration });
  expect(markup).not.toContain("katex-error");
  return markup
    .replace(/<semantics>.*?<annotation[^>]*>(.*?)<\/annotation>/g, "$1")
    .replace(/<span class="katex-html".*?(?=<\/(td|th|li|p|dd|dt|h3|figcaption)>|<span class="(katex|value)">)/g, " ")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");
}

describe("stated experiments", () => {
  test("each gets a plot that follows its doses", async () => {
    const result = await resultOf(ORAL + BOLUS);
    const illustration = await illustrate(result);
    const [oral, bolus] = illustration.overlay.outputs;
    expect([oral.experiment, bolus.experiment, oral.curves.length]).toEqual(["oral", "bolus", 1]);
    const decay = (time) => (time < 0 ? 0 : (100 / 30) * Math.exp(-0.2 * time));
    for (const [index, time] of bolus.times.entries())
      expect(bolus.curves[0][index]).toBeCloseTo(decay(time) + decay(time - 12), 6);
    expect(bolus.times.at(-1)).toBeGreaterThan(17);
    expect(textOf(result, illustration)).toMatch(/needs no change.*2 experiments together.*Experiment bolus.*At 12/);
  });

  test("the look-alikes of an oral dose keep the dose and exchange the rates", async () => {
    const { overlay, lookAlikes } = await illustrate(await resultOf(ORAL));
    expect(Math.max(overlay.deviation, lookAlikes.deviation)).toBeLessThan(1e-7);
    const differences = new Map(lookAlikes.differences.map(({ name, values }) => [name, values]));
    expect(differences.get("ka")[1]).toBeCloseTo(0.2);
    expect(differences.has("D")).toBe(false);
  });
});

test("a locally identifiable model is labelled so, and is drawn", async () => {
  const result = await resultOf("x' = -a*b*x; y = c*x", { goal: "local-model" });
  const illustration = await illustrate(result);
  expect(illustration.overlay.outputs[0].curves).toHaveLength(2);
  expect(illustration.overlay.deviation).toBeLessThan(1e-7);
  expect(textOf(result, illustration)).toMatch(
    /is locally identifiable.*New model: locally identifiable.*new names mean/,
  );
});

test("notices come before the verdicts, and inputs, open verdicts, exchanges and faults are shown", async () => {
  const found = await resultOf("inputs: u\nunknown inputs: w\nx' = -k*x + u; z' = w; y = x; y2 = z", { goal: "local" });
  const result = {
    ...found,
    identifiability: { ...found.identifiability, parameters: { k: "open" } },
    notices: ["Pass --stated."],
    exchanges: [{ parameters: { k: "-k" }, states: {} }],
    faults: ["a route crashed"],
  };
  expect(textOf(result)).toMatch(
    /Pass --stated.*Not decided.*exchanges: k -k.*known and generic: u.*unknown: w.*Faults of the program.*A route crashed/,
  );
});

test("switches and events are written out", async () => {
  const result = await resultOf("x' = -k*x; y = x; switch low: x < 1; when low: x = x + D", { goal: "local" });
  expect(textOf(result)).toMatch(/Switches.*low.* 1 if.*Events When.*low/);
});
