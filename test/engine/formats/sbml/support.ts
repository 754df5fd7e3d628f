// Small SBML, written briefly. Formulas are in prefix form: "(times k A)".
import { expect } from "vitest";
import { parseExpression } from "../../../../engine/model/parse.ts";
import { toRationalFunction } from "../../../../engine/model/rational.ts";

const SYMBOLS = ["time", "delay", "rateOf", "avogadro"];
const CONSTANTS = ["pi", "true", "false", "exponentiale", "notanumber"];
const CONTAINERS = ["piecewise", "piece", "otherwise", "lambda", "bvar", "degree", "logbase"];

const csymbol = (name) => `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/${name}">s</csymbol>`;

/** A head that starts with @ calls a function definition. */
export function math(prefix) {
  const closers = [];
  const body = prefix.replace(/\(([@\w]+)|\)|[^\s()]+/g, (token, head) => {
    if (token === ")") return closers.pop();
    if (head) {
      closers.push(CONTAINERS.includes(head) ? `</${head}>` : "</apply>");
      if (CONTAINERS.includes(head)) return `<${head}>`;
      if (head.startsWith("@")) return `<apply><ci>${head.slice(1)}</ci>`;
      return `<apply>${SYMBOLS.includes(head) ? csymbol(head) : `<${head}/>`}`;
    }
    if (SYMBOLS.includes(token)) return csymbol(token);
    if (CONSTANTS.includes(token)) return `<${token}/>`;
    return /^[-\d]/.test(token) ? `<cn> ${token} </cn>` : `<ci> ${token} </ci>`;
  });
  return `<math xmlns="http://www.w3.org/1998/Math/MathML">${body}</math>`;
}

export const species = (id, more = "") => `<species id="${id}" compartment="V" initialConcentration="2" ${more}/>`;
export const parameter = (id, value = 1) => `<parameter id="${id}" value="${value}"/>`;
export const rateRule = (id, formula) => `<rateRule variable="${id}">${math(formula)}</rateRule>`;
export const rule = (id, formula) => `<assignmentRule variable="${id}">${math(formula)}</assignmentRule>`;
export const initially = (id, formula) => `<initialAssignment symbol="${id}">${math(formula)}</initialAssignment>`;
export const lambda = (id, formula) => `<functionDefinition id="${id}">${math(formula)}</functionDefinition>`;

/** `from` and `to` are a species' id, or a whole reference. */
export function reaction(id, from, to, law, { locals = "", more = "" } = {}) {
  const reference = (side) => (side.startsWith("<") ? side : `<speciesReference species="${side}" stoichiometry="1"/>`);
  return `<reaction id="${id}" ${more}>
    ${from && `<listOfReactants>${reference(from)}</listOfReactants>`}
    ${to && `<listOfProducts>${reference(to)}</listOfProducts>`}
    <kineticLaw>${math(law)}${locals && `<listOfLocalParameters>${locals}</listOfLocalParameters>`}</kineticLaw>
  </reaction>`;
}

/** Each key names a list: `Species` fills listOfSpecies. There is one compartment, V. */
export function sbml(lists, { root = "", model = "" } = {}) {
  const body = Object.entries({ Compartments: ['<compartment id="V" size="4"/>'], ...lists }).map(
    ([name, items]) => `<listOf${name}>\n${items.join("\n")}\n</listOf${name}>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2" ${root}>
<model ${model}>
${body.join("\n")}
</model>
</sbml>
`;
}

export const CONVERSION = {
  Species: [species("A"), species("B")],
  Parameters: [parameter("k", 0.1)],
  Reactions: [reaction("R", "A", "B", "(times V k A)")],
};

/** Compares a table of expressions with text, as rational functions. */
export function expectFormulas(table, expected) {
  expect([...table.keys()]).toEqual(Object.keys(expected));
  for (const [name, text] of Object.entries(expected)) {
    const [found, wanted] = [table.get(name), parseExpression(text)].map((side) => toRationalFunction(side));
    expect(found.equals(wanted), `${name} is ${found}, not ${text}`).toBe(true);
  }
}

export const refusal = (status, message) =>
  expect.objectContaining({ name: "InputError", status, message: expect.stringMatching(message) });

export const assumption = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

export const tsv = (...rows) => `${rows.map((row) => row.replaceAll(" | ", "\t")).join("\n")}\n`;

/** A PEtab problem of version 1, by its files' names. */
export const PETAB = {
  "problem.yaml": `format_version: 1
parameter_file: parameters.tsv
problems:
  - sbml_files: [model.xml]
    condition_files: [conditions.tsv]
    measurement_files: [measurements.tsv]
    observable_files: [observables.tsv]
`,
  "model.xml": sbml({
    Species: [species("A"), species("B")],
    Parameters: [parameter("k"), parameter("loss"), parameter("dose")],
    Reactions: [reaction("R", "A", "B", "(times V k dose A)"), reaction("L", "B", "", "(times V loss B)")],
  }),
  "parameters.tsv": tsv(
    "parameterId | nominalValue | estimate",
    ...["k | 0.5 | 1", "loss | 0.25 | 0", "scale | 3 | 1", "A0 | 7 | 1", "sigma | 1 | 1"],
  ),
  "observables.tsv": tsv(
    "observableId | observableFormula | noiseFormula",
    "signal | observableParameter1_signal * B + observableParameter2_signal | sigma",
    "unused | A | 1",
  ),
  "conditions.tsv": tsv("conditionId | dose | A", "low | 1 | A0", "high | 10 | A0", "rest | 0 | NaN"),
  "measurements.tsv": tsv(
    "observableId | preequilibrationConditionId | simulationConditionId | time | measurement | observableParameters",
    "signal | rest | low | 1 | 0.4 | scale;2",
    "signal | rest | high | 1 | 0.9 | scale;2",
  ),
};

/** `changes` has a formula for each target. */
export function event(trigger, changes, { more = "", ofTrigger = "", priority = null } = {}) {
  const assignments = Object.entries(changes).map(
    ([id, formula]) => `<eventAssignment variable="${id}">${math(formula)}</eventAssignment>`,
  );
  return `<event ${more}><trigger ${ofTrigger}>${math(trigger)}</trigger>
    ${priority === null ? "" : `<priority>${math(priority)}</priority>`}
    <listOfEventAssignments>${assignments.join("")}</listOfEventAssignments></event>`;
}

export const PETAB_2_YAML = `format_version: 2.0.0
model_files: { main: { location: model.xml, language: sbml } }
parameter_files: [parameters.tsv]
observable_files: [observables.tsv]
measurement_files: [measurements.tsv]
condition_files: [conditions.tsv]
experiment_files: [experiments.tsv]
`;

/** The first two arguments of a PEtab reader, for files by their names. */
export const problemOf = (files) => [Buffer.from(files["problem.yaml"]), async (name) => Buffer.from(files[name])];
