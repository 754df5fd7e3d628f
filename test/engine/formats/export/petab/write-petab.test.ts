import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { newModelOf } from "../../../../../engine/formats/export/new-model.ts";
import { enclosure, roundedOutwards } from "../../../../../engine/formats/export/petab/intervals.ts";
import { writePetab } from "../../../../../engine/formats/export/petab/write-petab.ts";
import { readPetab } from "../../../../../engine/formats/petab/read-petab.ts";
import { readModel } from "../../../../../engine/formats/read-model.ts";
import { readTable } from "../../../../../engine/formats/table.ts";
import { modelToJson } from "../../../../../engine/model/json.ts";
import { parseExpression } from "../../../../../engine/model/parse.ts";
import { simulateExperiment } from "../../../../../engine/model/simulation/experiment.ts";
import { evaluateNumerically } from "../../../../../engine/model/simulation/program.ts";
import { nominalValues } from "../../../../../engine/model/simulation/simulate.ts";
import { resultOf } from "../../../../support/results.ts";
import { initially, PETAB, parameter, problemOf, rateRule, refusal, sbml, tsv } from "../../sbml/support.ts";
import { hasSimulators, runScript } from "../python.ts";

const options = { stated: true };
const filesOf = ({ files }) => Object.fromEntries(files.map(({ name, text }) => [name, text]));
const rowsOf = (files, kind, key) => readTable(files[`problem_${kind}.tsv`], kind, [key]).rows;

/** Each of `estimated` is an id, its lower bound, its nominal value and its upper bound. */
function problem(rates, estimated, tables, lists = {}) {
  const constants = ["u", "a", "b", "k", "x0"].map((id) => parameter(id, 0));
  return {
    "problem.yaml": PETAB["problem.yaml"],
    "model.xml": sbml({
      Compartments: ['<compartment id="V" size="1" constant="true"/>'],
      Parameters: [
        ...Object.keys(rates).map((id) => `<parameter id="${id}" value="1" constant="false"/>`),
        ...constants.map((text) => text.replace("/>", ' constant="true"/>')),
      ],
      ...lists,
      Rules: Object.entries(rates).map(([id, rate]) => rateRule(id, rate)),
    }),
    "parameters.tsv": tsv(
      "parameterId | lowerBound | nominalValue | upperBound | parameterScale | estimate",
      ...estimated.map((row) => `${row} | log10 | 1`),
    ),
    "observables.tsv": tsv("observableId | observableFormula | noiseFormula", ...tables.observables),
    "conditions.tsv": tsv(...tables.conditions),
    "measurements.tsv": tsv(
      "observableId | simulationConditionId | preequilibrationConditionId | observableParameters | noiseParameters | time | measurement",
      ...tables.measurements.flatMap((row) => [0, 0.5, 3].map((time) => `${row} | ${time} | 1.5`)),
    ),
  };
}

const PROBLEMS = {
  "a product and a scale": problem(
    { x: "(minus (times a b x))" },
    [
      "a | 0.1 | 2 | 10",
      "b | 0.01 | 0.25 | 1",
      "x0 | 1 | 3 | 9",
      "s1 | 1 | 2 | 3",
      "s2 | 1 | 5 | 7",
      "sd | 0.01 | 0.1 | 1",
    ],
    {
      observables: ["y | observableParameter1_y * x | noiseParameter1_y * observableParameter1_y * x"],
      conditions: ["conditionId", "c"],
      measurements: ["y | c |  | s1 | sd", "y | c |  | s2 | 0.2"],
    },
    { InitialAssignments: [initially("x", "x0")] },
  ),
  "a rest and a sum": problem(
    { x: "(minus (plus a b) (times (plus k u) x))" },
    ["a | 0.1 | 2 | 10", "b | 0.01 | 0.25 | 1", "k | 0.1 | 0.5 | 2", "sd | 0.01 | 0.1 | 1"],
    {
      observables: ["y | x | sd"],
      conditions: ["conditionId | u | x", "basal | 0 | NaN", "step | 2 | NaN", "reset | 1 | 4"],
      measurements: ["y | step | basal |  | ", "y | reset | basal |  | "],
    },
  ),
  "a switch on time": problem(
    { x: "(minus (piecewise (piece (times a b) (lt time u)) (otherwise 0)) (times k x))" },
    ["a | 0.1 | 2 | 10", "b | 0.01 | 0.25 | 1", "k | 0.1 | 0.5 | 2"],
    {
      observables: ["y | x | 1"],
      conditions: ["conditionId | u", "short | 1", "long | 2"],
      measurements: ["y | short |  |  | ", "y | long |  |  | "],
    },
  ),
};

const DOSES = `known: D
inputs: u
gut' = -ka*gut
body' = ka*gut - k*body + u
y = body/V
D = 100; ka = 2; k = 0.3; V = 10; T = 1.5
experiment oral:
  u = 0
  gut(0) = D/2
  body(0) = 0
  at 1: gut = gut + D, u = 3
  at T: k = body/100
experiment infusion:
  rest: u = 1
  u = 2 + t
  gut(0) = 0
  body(0) = 0
  at 0: body = 2*body
`;
const FROM_TEXT = { "version 1": DOSES, "version 2": `${DOSES.replace("  at 0: body = 2*body\n", "")}  start: -1\n` };

async function reparametrized(files) {
  const [yaml, read] = problemOf(files);
  const result = await resultOf(JSON.stringify(modelToJson((await readPetab(yaml, read, options)).model)));
  expect(result.status).toBe("global");
  const { model, notes } = newModelOf(result);
  return filesOf(await writePetab(model, notes, "problem.yaml", { result, problem: { yaml, read, options } }));
}

const exported = {};
beforeAll(async () => {
  for (const [name, files] of Object.entries(PROBLEMS)) exported[name] = await reparametrized(files);
  for (const [name, text] of Object.entries(FROM_TEXT)) {
    exported[name] = filesOf(await writePetab((await readModel(text)).model, [], "problem.yaml"));
  }
});

test("new parameters get their values and bounds through the map", () => {
  const columns = ["lowerBound", "nominalValue", "upperBound", "parameterScale"];
  const rows = rowsOf(exported["a switch on time"], "parameters", "parameterId");
  expect(rows.map((row) => columns.map(row.cell).join()).sort()).toEqual(["0.001,0.5,10,log10", "0.1,0.5,2,log10"]);
});

test("the measurements keep their observables and conditions", () => {
  const columns = ["observableId", "simulationConditionId", "preequilibrationConditionId", "time", "measurement"];
  for (const [name, files] of Object.entries(PROBLEMS)) {
    const old = readTable(files["measurements.tsv"], "", columns).rows;
    const fresh = rowsOf(exported[name], "measurements", "observableId");
    expect(fresh.map((row) => columns.map(row.cell))).toEqual(old.map((row) => columns.map(row.cell)));
  }
});

test("the experiments of a model without data read back with the same outputs", async () => {
  const curves = (model) =>
    [...model.experiments.values()].flatMap((experiment) =>
      simulateExperiment(model, experiment, { times: [0, 1, 1.2, 4], values: nominalValues(model) }).outputs.get("y"),
    );
  const { model } = await readPetab(...problemOf(exported["version 2"]), options);
  const expected = curves((await readModel(FROM_TEXT["version 2"])).model);
  expect(curves(model)).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test("a noise formula in a state that the map does not keep is refused", async () => {
  const files = PROBLEMS["a product and a scale"];
  const observables = files["observables.tsv"].replace(
    "noiseParameter1_y * observableParameter1_y * x",
    "noiseParameter1_y * x",
  );
  await expect(reparametrized({ ...files, "observables.tsv": observables })).rejects.toEqual(
    refusal("unsupported", /noise of y depends on/),
  );
});

test("a model without experiments is refused", async () => {
  const { model } = await readModel("x' = -k*x\ny = x");
  await expect(writePetab(model, [], "problem.yaml")).rejects.toEqual(refusal("invalid", /--stated/));
});

test("the bounds hold every value of the map in the box", () => {
  const formulas = [
    "a*b - a^2",
    "a/(1 + b^2)",
    "1/a - 1/b",
    "exp(-a)*sin(b)",
    "(a + b)^(-3)",
    "log(a^2)*b",
    "(a^2)^b",
  ].map((text) => parseExpression(text));
  const triple = fc
    .array(fc.integer({ min: -40, max: 40 }), { minLength: 3, maxLength: 3 })
    .map((all) => all.map((n) => n / 7).sort((p, q) => p - q));
  fc.assert(
    fc.property(triple, triple, fc.constantFrom(...formulas), (a, b, formula) => {
      const box = { a, b };
      const [lower, upper] = roundedOutwards(enclosure(formula, (name) => [box[name][0], box[name][2]]));
      const [value] = evaluateNumerically([formula], new Map(Object.entries({ a: a[1], b: b[1] })));
      return !Number.isFinite(value) || (lower - 1e-12 <= value && value <= upper + 1e-12);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

describe.skipIf(!hasSimulators)("in the petab package and libRoadRunner", () => {
  const root = mkdtempSync(join(tmpdir(), "hypercircle-petab-"));
  const [old, fresh] = [{}, {}];
  beforeAll(() => {
    const all = [...Object.values(PROBLEMS), ...Object.values(exported)];
    const paths = all.map((files, index) => {
      mkdirSync(join(root, `${index}`));
      for (const [name, text] of Object.entries(files)) writeFileSync(join(root, `${index}`, name), text);
      return join(root, `${index}`, "problem.yaml");
    });
    const checks = runScript(fileURLToPath(new URL("check_problems.py", import.meta.url)), ...paths);
    for (const name of Object.keys(PROBLEMS)) old[name] = checks.shift();
    for (const name of Object.keys(exported)) fresh[name] = checks.shift();
  });
  afterAll(() => rmSync(root, { recursive: true }));

  test.each(Object.keys(PROBLEMS))(
    "%s: the new problem is valid, smaller, and gives the same values and noise",
    (name) => {
      expect(fresh[name].errors).toEqual([]);
      const count = (text) => text.trim().split("\n").length;
      expect(count(exported[name]["problem_parameters.tsv"])).toBeLessThan(count(PROBLEMS[name]["parameters.tsv"]));
      for (const part of ["simulations", "noise"]) {
        expect(fresh[name][part]).toEqual(old[name][part].map((value) => expect.closeTo(value, 5)));
      }
    },
  );

  test.each(Object.keys(FROM_TEXT))("%s without data is valid", (name) => {
    expect(exported[name]["problem.yaml"]).toContain(`format_${name.replace(" ", ": ")}`);
    expect(fresh[name].errors).toEqual([]);
  });
});
