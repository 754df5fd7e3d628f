import katex from "katex";
import { describe, expect, test } from "vitest";
import { newModelOf } from "../../../../engine/formats/export/new-model.ts";
import { writeModel } from "../../../../engine/formats/export/write-model.ts";
import { readModel } from "../../../../engine/formats/read-model.ts";
import { modelFromJson, modelToJson } from "../../../../engine/model/json.ts";
import { parametersOf } from "../../../../engine/model/model.ts";
import { evaluateNumerically } from "../../../../engine/model/simulation/program.ts";
import { nominalValues } from "../../../../engine/model/simulation/simulate.ts";
import { emptyResult } from "../../../../engine/result.ts";
import { SEIR, SEIR_VALUES } from "../../../support/results.ts";
import { MODELS, STEPWISE } from "./models.ts";

const modelOf = async (text) => (await readModel(text)).model;

/** The roles of the names, and the right sides at the nominal point. */
function meaningOf(model, withNames) {
  const signals = [...model.inputs, ...["t", "t_1"].filter((name) => model.states.has(name))];
  const point = new Map([...nominalValues(model), ...signals.map((name) => [name, 0.4])]);
  const values = evaluateNumerically([...model.states.values(), ...model.outputs.values()], point);
  expect(values.every(Number.isFinite)).toBe(true);
  const roles = [
    [...model.states.keys()],
    [...model.outputs.keys()],
    parametersOf(model).sort(),
    model.inputs,
    model.known,
  ];
  return [roles.map((names) => (withNames ? names : names.length)), values.map((value) => value.toPrecision(11))];
}

describe.each(Object.entries(MODELS))("%s", (name, text) => {
  const formats = name === "shared subexpressions" ? ["ode", "json", "sbml"] : ["ode", "json", "sbml", "julia"];
  test.each(formats)("reads back from %s", async (format) => {
    const model = await modelOf(text);
    const copy = await modelOf(writeModel(model, format, ['a note with "</p>",\n#= and a line end']));
    const keepsNames = format !== "julia" || !["forced", "reserved names"].includes(name);
    expect(meaningOf(copy, keepsNames)).toEqual(meaningOf(model, keepsNames));
  });

  test("is valid LaTeX", async () => {
    const latex = writeModel(await modelOf(text), "latex");
    expect(katex.renderToString(latex, { displayMode: true, strict: "ignore", output: "mathml" })).toContain("<mtable");
  });
});

describe.each(Object.entries(STEPWISE))("%s", (_, text) => {
  test.each(["ode", "json", "julia"])("reads back from %s", async (format) => {
    const model = await modelOf(text);
    expect(modelToJson(await modelOf(writeModel(model, format)))).toEqual(modelToJson(model));
  });

  test("is valid LaTeX, with every assignment", async () => {
    const latex = writeModel(await modelOf(text), "latex");
    expect(katex.renderToString(latex, { displayMode: true, strict: "ignore", output: "mathml" })).toContain("<mtable");
    expect(latex).toMatch(/leftarrow.*text\{(at|when) |mathbf\{1\}.*\n.*lfloor/);
  });
});

test("a deep chain of definitions is written out for Julia", async () => {
  const chain = Array.from({ length: 500 }, (_, k) => `let a${k + 1} = a${k}*b - x`);
  const julia = writeModel(await modelOf(`${chain.join("\n")}\nx' = a500\ny = x`), "julia");
  expect(julia).toContain(`${"(".repeat(499)}a0*b - x(t))*b - x(t))*b`);
});

test("Julia gets exact fractions, marked signals and known parameters", async () => {
  const julia = writeModel(await modelOf("known: V\nend' = 0.5 + 0.3*u(t)*end\ny = end/V"), "julia");
  expect(julia).toContain("# end_1 stands for end");
  expect(julia).toContain("end_1'(t) = 1//2 + 3*u(t)*end_1(t)/10,\n    y(t) = end_1(t)/V,\n    known_V(t) = V\n)");
});

test("Julia refuses a model that would be exponentially long", async () => {
  const model = await modelOf(MODELS["shared subexpressions"]);
  expect(() => writeModel(model, "julia")).toThrow(/too long/);
});

test("LaTeX typesets names, and keeps apart those that would look alike", async () => {
  const latex = writeModel(await modelOf("x1' = -k_12*x1^2/(Km + x_1) + beta_d*1e-9\ny = input*x1"), "latex");
  expect(latex).toContain(
    String.raw`\mathit{x1}' &= -\frac{k_{12} \cdot {\mathit{x1}}^{2}}{\mathit{Km} + \mathit{x\_1}} + 10^{-9}\,\beta_{d}`,
  );
});

test("a state called t, and an output with a state's name, are renamed", async () => {
  const model = modelFromJson({ states: { t: "-k*t" }, outputs: { t: "t" }, inputs: [], known: [] });
  expect(modelToJson(await modelOf(writeModel(model, "ode")))).toMatchObject({
    states: { t_1: "-k*t_1" },
    outputs: { t_2: "t_1" },
  });
});

describe("nominal values", () => {
  const resultWith = async (values) => ({
    ...emptyResult("global", null),
    model: modelToJson(await modelOf(SEIR + values)),
    reparametrization: {
      model: modelToJson(await modelOf("z1' = -b*z1*I/N; z2' = -I*(N - b*z1)/N; I' = h2*z2 - h1*I; y1 = I; y2 = N")),
      parameters: { N: "N", b: "b", h1: "a + nu", h2: "a*nu" },
      states: { z1: "S/a", z2: "(E + I)/a", I: "I" },
    },
  });

  test("go through the map exactly", async () => {
    const { model, warnings } = newModelOf(await resultWith(SEIR_VALUES));
    expect(modelToJson(model).nominal).toEqual({
      N: "1000",
      b: "1.5",
      h1: "0.7",
      h2: "0.1",
      z1: "4925",
      z2: "75",
      I: "5",
    });
    expect(warnings).toEqual([]);
  });

  test("a locally identifiable model is exported, and says what it is", async () => {
    const { reparametrization, ...global } = await resultWith(SEIR_VALUES);
    const result = { ...global, status: "timeout", reparametrization: null };
    const local = newModelOf({ ...result, localReparametrization: reparametrization });
    expect(modelToJson(local.model).nominal.h1).toBe("0.7");
    expect(writeModel(local.model, "ode", local.notes)).toMatch(/^# .*locally identifiable/);
    const fixed = newModelOf({ ...result, specialization: { fixed: { b: "1" }, degree: null } });
    expect(parametersOf(fixed.model).sort()).toEqual(["N", "a", "nu"]);
    expect(fixed.warnings.join()).toMatch(/old model with b = 1 put in/);
    expect(newModelOf(result)).toBe(null);
  });

  test("are left out, with a warning, at a pole or where an old one is missing", async () => {
    const { model, warnings } = newModelOf(await resultWith("a = 0\nnu = 1\nS(0) = 1"));
    expect(modelToJson(model).nominal).toEqual({ h1: "1", h2: "0" });
    expect(warnings).toEqual([expect.stringMatching(/breaks down.* z1$/), expect.stringMatching(/N, b, z2, I$/)]);
  });
});
