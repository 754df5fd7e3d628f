import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../../engine/errors.ts";
import { writeSbml } from "../../../../engine/formats/export/sbml.ts";
import { readPetab } from "../../../../engine/formats/petab/read-petab.ts";
import { readNetwork } from "../../../../engine/formats/sbml/read-network.ts";
import { readSbml } from "../../../../engine/formats/sbml/read-sbml.ts";
import { modelFromJson, modelToJson } from "../../../../engine/model/json.ts";
import { CONVERSION, event, initially, lambda, PETAB, parameter, rateRule, rule, sbml } from "./support.ts";

const RUNS = 300;
const UNARY = ["minus", "abs", "floor", "ln", "root", "log", "not", "rateOf", "@f", "arcsin", "factorial", "coth"];
const BINARY = ["plus", "times", "divide", "power", "max", "rem", "gt", "leq", "eq", "and", "xor"];

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("0", "1", "-2", "0.5", "1e300", "time", "time", "pi", "true", "A", "V", "R", "k", "p", "q"),
    fc.tuple(fc.constantFrom(...UNARY), tie("formula")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(fc.constantFrom(...BINARY), tie("formula"), tie("formula")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("formula"), tie("formula")).map((parts) => `(piecewise (piece ${parts.join(" ")}))`),
  ),
}));

async function expectModelOrRefusal(read) {
  try {
    const json = modelToJson((await read()).model);
    expect([...modelFromJson(json).states.keys()]).toEqual(Object.keys(json.states));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

test("any formulas give a model or a refusal", async () => {
  const property = fc.asyncProperty(
    formula,
    formula,
    formula,
    fc.constantFrom("V", "q"),
    (rate, assigned, initial, target) => {
      const text = sbml({
        ...CONVERSION,
        FunctionDefinitions: [lambda("f", "(lambda (bvar z) (times z z))")],
        Parameters: ["x", "k", "p", "q"].map((id) => parameter(id)),
        Rules: [rateRule("x", rate), rule(target, assigned)],
        InitialAssignments: [initially("p", initial)],
      });
      return expectModelOrRefusal(() => readSbml(text));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: RUNS });
});

test("any events give a model that can be exported, or a refusal", async () => {
  const trigger = fc.oneof(formula, fc.constantFrom("(gt time k)", "(geq time 2)", "(eq time p)"));
  const events = fc.array(fc.tuple(trigger, fc.constantFrom("A", "V", "k", "p"), formula), { maxLength: 2 });
  const property = fc.asyncProperty(events, fc.boolean(), (all, stated) => {
    const text = sbml({
      ...CONVERSION,
      FunctionDefinitions: [lambda("f", "(lambda (bvar z) (times z z))")],
      Parameters: ["k", "p", "q"].map((id) => parameter(id)),
      Events: all.map(([when, target, value]) => event(when, { [target]: value })),
    });
    return expectModelOrRefusal(() => {
      const read = readSbml(text, { stated });
      expect(() => readNetwork(writeSbml(read.model, []).join("\n"))).not.toThrow();
      return read;
    });
  });
  await fc.assert(property, { seed: 6, numRuns: RUNS });
});

test("a PEtab problem with one word replaced gives a model or a refusal", async () => {
  const words = [
    "",
    "0",
    "-",
    "A",
    "V",
    "R",
    "t",
    "k",
    "NaN",
    "__proto__",
    "\t",
    "\n",
    '"',
    "[",
    "<",
    "1/0",
    "1e99999",
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(PETAB)),
    fc.nat(),
    fc.constantFrom(...words),
    fc.boolean(),
    (name, at, word, stated) => {
      const pieces = PETAB[name].split(/\b/);
      const files = { ...PETAB, [name]: pieces.with(at % pieces.length, word).join("") };
      const read = async (file) => Buffer.from(Object.hasOwn(files, file) ? files[file] : "");
      return expectModelOrRefusal(() => readPetab(Buffer.from(files["problem.yaml"]), read, { stated }));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: RUNS });
});
