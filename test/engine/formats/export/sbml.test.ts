import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeModel } from "../../../../engine/formats/export/write-model.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { simulateExperiment, timesOf } from "../../../../engine/model/simulation/experiment.ts";
import { nominalValues, simulate } from "../../../../engine/model/simulation/simulate.ts";
import { hasSimulators, runInSimulators } from "./python.ts";

const TIMES = [0, 0.7, 1.7, 3.1, 6.3];
const MODELS = Object.entries({
  "a switch on time": "inputs: s; switch s: t >= T; x' = a*(1 - s) - x; y = x; a = 2; T = 1.5; x(0) = 0",
  "an event on a state":
    "switch s: x > 2; switch r: x > 1; when s: x = 0, a = a/2; x' = a + r; y = x; a = 1; x(0) = 0.5",
  "a window of time": "switch s: t > 1; switch r: t > 2; when s - s*r: x = x + 3; x' = -x; y = x; x(0) = 1",
  doses:
    "inputs: u; x' = u - k*x; y = x; k = 0.5; D = 3; experiment one:; u = 0; x(0) = D; at 1: x = x + D, u = t; at 2: k = x/9",
  "a rest and an early start":
    "inputs: u; x' = u - k*x; y = x; k = 2; experiment one:; start: -1; rest: u = 4; u = t^2; x(0) = 0; at 0: x = 1",
  "two experiments":
    "x' = -k*x; y = x; a = 2; experiment one:; k = a; x(0) = 1; experiment two:; k = 1; x(0) = a; at 1: x = 0",
}).map(([name, text]) => ({ name, text: text.replaceAll("; ", "\n") }));

/** The output from the start on, in the first experiment if there is one. */
function curveOf(model) {
  const values = nominalValues(model);
  const [experiment] = model.experiments?.values() ?? [];
  if (!experiment) return simulate(model, { times: TIMES, values }).outputs.get("y");
  const { start } = timesOf(experiment, values);
  return simulateExperiment(model, experiment, { times: TIMES.map((time) => start + time), values }).outputs.get("y");
}

const closeTo = (curve) => curve.map((value) => expect.closeTo(value, 4));

test.each(MODELS)("the export of $name reads back with the same output", async ({ text }) => {
  const { model } = await readModel(text);
  const back = await readModel(writeModel(model, "sbml"), { stated: model.experiments !== undefined });
  expect(curveOf(back.model)).toEqual(closeTo(curveOf(model)));
});

test("a number chooses among the experiments", async () => {
  const text = writeModel((await readModel(MODELS.at(-1).text)).model, "sbml");
  expect(text).toContain("condition_number = 2 gives the experiment two");
  const second = text.replace('name="condition_number" value="1"', 'name="condition_number" value="2"');
  const { states, experiments } = modelToJson((await readModel(second, { stated: true })).model);
  expect(states).toEqual({ x: "-x" });
  expect(experiments.simulation).toMatchObject({ initial: { x: "a" }, events: [{ at: "1", set: { x: "0" } }] });
});

describe.skipIf(!hasSimulators)("in libSBML and libRoadRunner", () => {
  test("the exports are valid, and give the same outputs", async () => {
    const folder = mkdtempSync(join(tmpdir(), "hypercircle-sbml-"));
    const models = await Promise.all(MODELS.map(async ({ text }) => (await readModel(text)).model));
    const files = models.map((_, index) => join(folder, `${index}.xml`));
    for (const [index, model] of models.entries()) writeFileSync(files[index], writeModel(model, "sbml"));
    const runs = runInSimulators(files, TIMES);
    rmSync(folder, { recursive: true });
    expect(runs).toEqual(models.map((model) => ({ errors: [], outputs: [closeTo(curveOf(model))] })));
  });
});
