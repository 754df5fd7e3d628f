import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readPetab } from "../../../../engine/formats/petab/read-petab.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { modelToJson } from "../../../../engine/model/json.ts";
import { nominalValues, simulate } from "../../../../engine/model/simulation/simulate.ts";
import { assumption, CONVERSION, expectFormulas, PETAB, refusal, sbml, tsv } from "../sbml/support.ts";

function read(changes = {}, options?) {
  const files = { ...PETAB, ...changes };
  return readPetab(Buffer.from(files["problem.yaml"]), async (name) => Buffer.from(files[name]), options);
}

const edited = (name, from, to) => ({ [name]: PETAB[name].replace(from, to) });
const observing = (formula) => ({
  "observables.tsv": tsv("observableId | observableFormula", `signal | ${formula}`),
  ...edited("measurements.tsv", /scale;2/g, ""),
});

describe("version 1", () => {
  test("measured observables are the outputs, and what is not estimated is known", async () => {
    const { model } = await read();
    expectFormulas(model.states, { A: "-k*dose*A", B: "k*dose*A - loss*B" });
    expectFormulas(model.outputs, { signal: "scale*B + observableParameter2_signal" });
    expect(model.known).toEqual(["dose", "loss", "observableParameter2_signal"]);
    expect(Object.fromEntries(nominalValues(model))).toMatchObject({ k: 0.5, loss: 0.25, dose: 1, A: 7, B: 2 });
  });

  test("says what is not used, and which parameters get no verdict", async () => {
    const { assumptions } = await read();
    for (const pattern of [
      /conditions are not used.*: low, high$/,
      /^pre-equilibration.*: rest$/,
      /^initial values.*: A, B$/,
      /no verdict.*initial values.*: A0$/,
      /no verdict.*noise: sigma$/,
      /not outputs: unused$/,
    ]) {
      expect(assumptions).toEqual(assumption(pattern));
    }
  });

  test("points out a misspelt id in the parameter table", async () => {
    const { assumptions } = await read(edited("parameters.tsv", "loss", "los"));
    expect(assumptions).toEqual(assumption(/check their spelling: los$/));
  });

  test("a constant is unknown if any condition or measurement sets it to an estimated parameter", async () => {
    const { model, assumptions } = await read({
      ...edited("conditions.tsv", "10", "A0"),
      ...edited("measurements.tsv", "scale;2", "1;2"),
    });
    expectFormulas(model.outputs, { signal: "observableParameter1_signal*B + observableParameter2_signal" });
    expect(model.known).toEqual(["loss", "observableParameter2_signal"]);
    expect(assumptions).toEqual(assumption(/no verdict.*some conditions or measurements only: scale, A0$/));
  });

  test("a constant that every condition sets to one parameter is that parameter", async () => {
    const { model } = await read(edited("conditions.tsv", /\t10?\t/g, "\tk\t"));
    expectFormulas(model.states, { A: "-k^2*A", B: "k^2*A - loss*B" });
  });

  test.each([
    ["-B^2 + 2**3**2", 508],
    ["8/B/2 - 1 - 1", 0],
    ["log(8, B) + log10(100) + log(exp(1)) + sqrt(9)", 9],
    ["piecewise(1, k > 1 || !(loss < 1), B) + time", 2],
  ])("the formula %s is read by the usual precedence", async (formula, value) => {
    const { model } = await read(observing(formula));
    const { outputs } = simulate(model, { times: [0], values: nominalValues(model) });
    expect(outputs.get("signal")[0]).toBeCloseTo(value, 10);
  });

  test("tables read the same as a spreadsheet saves them", async () => {
    const saved = await read({
      "parameters.tsv": Buffer.from(
        `\ufeffMy parameters\r\n\r\n${PETAB["parameters.tsv"].replaceAll("\n", "\t\r\n\t\t\r\n")}`,
        "utf16le",
      ),
      "conditions.tsv": PETAB["conditions.tsv"].replaceAll("\t", ";"),
      "measurements.tsv": PETAB["measurements.tsv"].replace(/[^\t\n]+/g, '"$&"').replaceAll("\t", ","),
    });
    expect(modelToJson(saved.model)).toEqual(modelToJson((await read()).model));
  });

  test.each([
    ["invalid", /^observables.tsv, line 2, column 2: C is neither/, observing("C")],
    ["invalid", /^observables.tsv, line 2.*expected "\)"/, observing("(A + B")],
    ["invalid", /^parameters.tsv, line 2.*decimal comma/, edited("parameters.tsv", "0.5", "0,5")],
    ["invalid", /estimate must be/, edited("parameters.tsv", "0.5\t1", "0.5\tyes")],
    ["invalid", /parameterId k appears twice/, edited("parameters.tsv", "loss", "k")],
    ["invalid", /column estimate is missing/, edited("parameters.tsv", "estimate", "fit")],
    ["invalid", /a condition sets dosage/, edited("conditions.tsv", "dose", "dosage")],
    ["invalid", /^measurements.tsv, line 3.*medium is not defined/, edited("measurements.tsv", "high", "medium")],
    ["invalid", /1 observableParameters for 2/, edited("measurements.tsv", "scale;2", "scale")],
    ["invalid", /^model.xml, line \d+.*q is not defined/, edited("model.xml", "<ci> k ", "<ci> q ")],
    ["invalid", /^line \d+.*YAML is not well formed/, edited("problem.yaml", "[model.xml]", "[model.xml")],
    ["invalid", /no key conditions_files/, edited("problem.yaml", "condition_files", "conditions_files")],
    ["unsupported", /format_version 3/, edited("problem.yaml", "1", "3")],
    ["unsupported", /several models/, edited("problem.yaml", "model.xml", "model.xml, other.xml")],
  ])("%s: %s", async (status, message, changes) => {
    await expect(read(changes)).rejects.toEqual(refusal(status, message));
  });
});

describe("version 2", () => {
  const yaml = `format_version: 2.0.0
model_files: { main: { location: model.xml, language: sbml } }
parameter_files: [parameters.tsv]
observable_files: [observables.tsv]
measurement_files: [measurements.tsv]
condition_files: [conditions.tsv]
experiment_files: [experiments.tsv]
mapping_files: [mapping.tsv]
`;
  const files = {
    "problem.yaml": yaml,
    "mapping.tsv": tsv("petabEntityId | modelEntityId", "product | B"),
    "parameters.tsv": tsv(
      "parameterId | nominalValue | estimate",
      "k | 0.5 | true",
      "scale |  | true",
      "half | 2 | false",
    ),
    "observables.tsv": tsv(
      "observableId | observableFormula | observablePlaceholders",
      "signal | gain * product | gain",
    ),
    "conditions.tsv": tsv(
      "conditionId | targetId | targetValue",
      "rest | loss | k / half",
      "rest | dose | 0",
      "on | dose | 5",
      "on | A | A + 1",
      "off | dose | 1",
    ),
    "experiments.tsv": tsv(
      "experimentId | time | conditionId",
      "pulse | -inf | rest",
      "pulse | 10 | off",
      "pulse | 0 | on",
    ),
    "measurements.tsv": tsv(
      "observableId | experimentId | time | measurement | observableParameters",
      "signal | pulse | 1 | 1 | scale",
    ),
  };

  test("reads mappings, placeholders, and changes that last into later periods", async () => {
    const { model, assumptions } = await read(files);
    expectFormulas(model.states, { A: "-k*dose*A", B: "k*dose*A - k/half*B" });
    expectFormulas(model.outputs, { signal: "scale*B" });
    expect(model.known).toEqual(["dose", "half"]);
    expect(nominalValues(model).get("dose")).toBe(5);
    expect(assumptions).toEqual(assumption(/^pre-equilibration.*: rest$/));
  });

  test.each([
    [/language is pysb/, yaml.replace("language: sbml", "language: pysb")],
    [/extension sciml/, `${yaml}extensions: { sciml: { required: true } }`],
  ])("unsupported: %s", async (message, text) => {
    await expect(read({ ...files, "problem.yaml": text })).rejects.toEqual(refusal("unsupported", message));
  });
});

describe("COMBINE archives", () => {
  const content = (location, format, master = false) =>
    `<content location="${location}" format="http://identifiers.org/combine.specifications/${format}" master="${master}"/>`;
  const archive = (contents, files) =>
    zipSync(
      Object.fromEntries(
        Object.entries({ "manifest.xml": `<omexManifest>${contents}</omexManifest>`, ...files }).map(([name, text]) => [
          name,
          Buffer.from(text),
        ]),
      ),
      { level: 0 },
    );
  const models = { "models/a.xml": sbml(CONVERSION), "b.xml": PETAB["model.xml"] };

  test("give their master model", async () => {
    const { model } = await readModel(
      archive(content("b.xml", "sbml") + content("./models/a.xml", "sbml.level-3", true), models),
    );
    expectFormulas(model.states, { A: "-k*A", B: "k*A" });
  });

  test("take 1 for true", async () => {
    const files = { "a.xml": sbml(CONVERSION), "b.xml": "" };
    const contents = '<content location="a.xml" format="sbml" master="1"/><content location="b.xml" format="sbml"/>';
    const entries = Object.entries({ ...files, "manifest.xml": `<omexManifest>${contents}</omexManifest>` });
    const { model } = await readModel(
      zipSync(Object.fromEntries(entries.map(([name, text]) => [name, Buffer.from(text)]))),
    );
    expect([...model.states.keys()]).toEqual(["A", "B"]);
  });

  test("give a PEtab problem before its SBML", async () => {
    const { model } = await readModel(
      archive(content("model.xml", "sbml") + content("problem.yaml", "petab.version-1"), PETAB),
    );
    expect([...model.outputs.keys()]).toEqual(["signal"]);
  });

  test("are refused if the model is in doubt, missing or damaged", async () => {
    const both = archive(content("b.xml", "sbml") + content("models/a.xml", "sbml"), models);
    await expect(readModel(both)).rejects.toEqual(refusal("unsupported", /several models/));
    await expect(readModel(archive(content("c.xml", "sbml"), models))).rejects.toEqual(
      refusal("invalid", /no file c.xml/),
    );
    const damaged = Buffer.from(archive(content("models/a.xml", "sbml"), models));
    damaged.write("9", damaged.indexOf("0.1"));
    await expect(readModel(damaged)).rejects.toEqual(refusal("invalid", /damaged/));
  });
});
