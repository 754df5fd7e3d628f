// format-2/ was written by the release that brought the format, and must open in every later one. Never write it again.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compareResults } from "../../batch/diff/compare-results.ts";
import { Random } from "../../engine/algebra/arithmetic/random.ts";
import { readResult } from "../../engine/formats/read-result.ts";
import { runInline } from "../../engine/pipeline/inline-executor.ts";
import { verifyResult } from "../../engine/reparametrization/certificate/verify.ts";
import { preimageJob } from "../../engine/reparametrization/preimage/job.ts";
import { resultOf } from "../support/results.ts";

const at = (name) => new URL(`format-2/${name}`, import.meta.url);
const text = (name) => readFileSync(at(name), "utf8");
const stored = (name) => readResult(text(`${name}.json`));
const models = readdirSync(at("models")).map((file) => file.replace(".ode", ""));
const wayBack = (name, ...values) => runInline(preimageJob, { result: stored(name), values, seed: 1 });

test.each([...models, "washout-local"])("%s opens whole, and its claims hold", (name) => {
  expect(stored(name)).toEqual({ ...JSON.parse(text(`${name}.json`)), format: 2 });
  const { holds, checked } = verifyResult(stored(name));
  expect([holds, checked]).toEqual([true, expect.arrayContaining([expect.stringContaining("the same outputs")])]);
});

test.each(models)("%s means the same as a new result", async (name) => {
  expect(compareResults(stored(name), await resultOf(text(`models/${name}.ode`)), new Random(1))).toEqual([]);
});

test("the oral dose leads back to its flip-flop, and to a parameter that only the start has", async () => {
  const { solutions } = await wayBack("oral-dose", "ka*CL/V=2", "ka+CL/V=3", "ka*F/V=4", "V=1");
  expect(solutions.map(({ values }) => values)).toEqual([
    { CL: 1, F: 2, V: 1, ka: 2 },
    { CL: 2, F: 4, V: 1, ka: 1 },
  ]);
});

test("the way back from a locally identifiable model says what it is", async () => {
  expect(await wayBack("washout-local", "s*R=6", "s=2")).toMatchObject({
    local: true,
    solutions: [{ values: { R: 3 } }],
  });
});

test("an experiment that measures no output of its model is refused", () => {
  const result = JSON.parse(text("washout.json"));
  result.model.experiments.pulse.observe = ["other"];
  expect(() => readResult(JSON.stringify(result))).toThrow(/measures other/);
});
