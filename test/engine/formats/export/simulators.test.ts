import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { newModelOf } from "../../../../engine/formats/export/new-model.ts";
import { writeModel } from "../../../../engine/formats/export/write-model.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { simulateExperiment } from "../../../../engine/model/simulation/experiment.ts";
import { nominalValues, simulate } from "../../../../engine/model/simulation/simulate.ts";
import { resultOf } from "../../../support/results.ts";
import { MODELS, STEPWISE } from "./models.ts";
import { hasSimulators, runInSimulators } from "./python.ts";

const times = [0, 0.5, 1, 2, 5, 10];
const LIFTED = "x' = a*b*exp(-x) - c*x; y = x; a = 0.5; b = 3; c = 0.4; x(0) = 0.2";
const cases = [
  ...Object.entries(MODELS).map(([name, text]) => ({ name, text, reparametrized: false })),
  { name: "the new epidemic model", text: MODELS.epidemic, reparametrized: true },
  { name: "the new dosing model", text: MODELS.dosing, reparametrized: true },
  { name: "a new model with an exponential", text: LIFTED, reparametrized: true },
].flatMap((each) => ["sbml", "python"].map((format) => ({ ...each, format })));
for (const [name, text] of Object.entries(STEPWISE))
  cases.push({ name, text, reparametrized: false, format: "python" });

/** The curves that an export gives: for each experiment in turn, the outputs that it measures. */
function curvesOf(model) {
  const simulation = { times, values: nominalValues(model), relativeTolerance: 1e-10, absoluteTolerance: 1e-16 };
  const runs = model.experiments
    ? [...model.experiments.values()].map((stated) => ({ stated, ...simulateExperiment(model, stated, simulation) }))
    : [simulate(model, simulation)];
  return runs.flatMap(({ outputs, stated }) =>
    [...outputs]
      .filter(([name]) => !stated || [...stated.observe, ...(stated.steady ?? [])].includes(name))
      .filter(([name]) => name !== "time" || !model.states.has("t"))
      .map(([, curve]) => curve),
  );
}

describe.skipIf(!hasSimulators)("in libSBML, libRoadRunner and SciPy", () => {
  const folder = mkdtempSync(join(tmpdir(), "hypercircle-export-"));
  let runs = [];
  beforeAll(async () => {
    const files = [];
    for (const { text, reparametrized, format } of cases) {
      const { model, notes } = reparametrized ? newModelOf(await resultOf(text)) : await readModel(text);
      files.push(join(folder, `model${files.length}.${format === "sbml" ? "xml" : "py"}`));
      writeFileSync(files.at(-1), writeModel(model, format, notes));
    }
    runs = runInSimulators(files, times);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(cases)("$name as $format reproduces the original outputs", async (each) => {
    const expected = curvesOf((await readModel(each.text)).model);
    const run = runs[cases.indexOf(each)];
    expect(run.errors).toEqual([]);
    expect(run.outputs).toHaveLength(expected.length);
    for (const [index, curve] of expected.entries()) {
      const gaps = curve.map((value, at) => Math.abs(value - run.outputs[index][at]));
      expect(Math.max(...gaps)).toBeLessThan(1e-4 * Math.max(...curve.map(Math.abs), 1e-8));
    }
  });
});
