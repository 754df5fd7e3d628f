import { InputError } from "../../../errors.ts";
import { symbol, symbolsOf, ZERO } from "../../../model/expression.ts";
import { namesOf } from "../../../model/model.ts";
import { createPrinter, PLAIN } from "../../../model/print.ts";
import { toDouble } from "../../../model/simulation/floating.ts";
import type { Assignments, Expression, Model } from "../../../model/types.ts";
import { wordsOf } from "../../petab/observables.ts";
import { optionalCell } from "../../petab/tables.ts";
import type { Assumptions } from "../../sbml/assumptions.ts";
import { asciiName, comments, renameFor, withoutClock } from "../names.ts";
import { RESERVED, SbmlDocument } from "../sbml-document.ts";
import { constantsOf, type StatedModel, withUniformSettings } from "../sbml-experiments.ts";
import { type ConditionTable, writeConditions } from "./conditions.ts";
import { noiseModelOf } from "./noise.ts";
import { observationsOf, withoutMeasurements } from "./observables.ts";
import { ParameterTable } from "./parameters.ts";
import { type Origin, type Source, sourceOf } from "./source.ts";
import { cellsOf, edited, writeTable } from "./tsv.ts";

export interface WrittenProblem {
  /** The YAML file first. The others belong beside it. */
  readonly files: { readonly name: string; readonly text: string }[];
  readonly warnings: string[];
}

/** The functions of PEtab's formulas. */
const FUNCTIONS = "exp log ln log10 log2 sqrt pow sin cos tan abs sign min max piecewise".split(" ");

/** Writes a model with experiments as a PEtab problem, whose YAML file is called `name`. Throws InputError. */
export async function writePetab(
  given: Model,
  notes: readonly string[],
  name: string,
  origin: Origin = {},
): Promise<WrittenProblem> {
  const stated = checked(given);
  const source = await sourceOf(stated, origin);
  const { original } = source;
  const starts = [...stated.experiments.values()].map(({ start = ZERO }) => start);
  // Version 1 has more tools, but no time of the start.
  const version = original?.problem.files.version ?? (starts.every((start) => start === ZERO) ? 1 : 2);
  const { model, originals, noise, noiseRows, reserved } = withLegalIds(withoutClock(stated) as StatedModel, source);
  const oldName = (id: string) => originals.get(id) ?? id;

  const table = new ParameterTable(source, version);
  const document = new SbmlDocument(model, reserved);
  const parameters = constantsOf(model).map((id) => ({
    id,
    name: oldName(id),
    isKnown: model.known.includes(id) || model.inputs.includes(id),
  }));
  for (const parameter of parameters) document.declare(parameter.id, table.nominalOf(parameter));
  table.warnings.addAll(
    "PEtab has no free signals, so these inputs are constants, which may identify less",
    model.inputs,
  );
  table.warnings.addAll(
    "the new model has no use for these estimated parameters, so they are left out",
    table.leftOut(parameters, noiseRows),
  );
  const ids = new Set(parameters.map(({ id }) => id));
  const conditions = writeConditions(
    document,
    model,
    new Set([...ids, ...noiseRows.keys()]),
    wantedIds(source, version),
  );

  const printer = createPrinter({ ...PLAIN, name: (id) => (id === "t" ? "time" : id) }, document.definitions);
  const context = {
    version,
    outputs: new Map([...model.outputs].map(([id, value]) => [oldName(id), value])),
    noise,
    parameters: ids,
    conditions: conditions.ids,
    formula: printer.print,
    cell,
  };
  const { observables, measurements } = original
    ? observationsOf(original, context)
    : withoutMeasurements(model.outputs, context);
  if (!original) describeMissingData(conditions, version, table.warnings);
  const rows = [
    ...parameters.filter(({ id }) => !noiseRows.has(id)).map((parameter) => table.rowOf(parameter)),
    ...[...noiseRows.values()].map((row) => edited(row)),
  ];

  const where = version === 1 ? "simulationConditionId" : "experimentId";
  const texts = {
    "model.xml": `${document.lines(notes, originals).join("\n")}\n`,
    "parameters.tsv": writeTable(
      [
        "parameterId",
        ...(version === 1 ? ["parameterScale"] : []),
        "lowerBound",
        "upperBound",
        "nominalValue",
        "estimate",
      ],
      rows,
    ),
    "observables.tsv": writeTable(["observableId", "observableFormula", "noiseFormula"], observables),
    "measurements.tsv": writeTable(["observableId", where, "time", "measurement"], measurements),
    ...(version === 1 ? { "conditions.tsv": wideTable(conditions) } : longTables(model, conditions)),
  };
  const stem = asciiName(name.replace(/\.[^.]*$/, ""));
  const yaml = [...comments("#", notes, originals), ...yamlOf(version, stem), ""].join("\n");
  const files = Object.entries(texts).map(([kind, text]) => ({ name: `${stem}_${kind}`, text }));
  return { files: [{ name, text: yaml }, ...files], warnings: table.warnings.list() };
}

function checked(model: Model): StatedModel {
  const { experiments, unknownInputs = [] } = model;
  if (!experiments) throw new InputError("invalid", "a PEtab problem needs experiments; state some, or pass --stated");
  if (unknownInputs.length > 0)
    throw new InputError("unsupported", `PEtab cannot hold the unknown input ${unknownInputs[0]}`);
  const late = [...experiments].find(([, { start = ZERO }]) => start.kind !== "number");
  if (late) throw new InputError("unsupported", `PEtab needs a number as the start of the experiment ${late[0]}`);
  return { ...model, experiments };
}

const cell = (value: Expression) => (value.kind === "number" ? String(toDouble(value.value)) : symbolsOf([value])[0]);

/** The model with the settings of the noise, in ids that are legal and that the original's tables leave free. */
function withLegalIds(stated: StatedModel, { original, meaningOf }: Source) {
  const isKept = (name: string) => namesOf(stated).has(name) && meaningOf(name) === symbol(name);
  const { formulas, settings } = original
    ? noiseModelOf(original, isKept)
    : { formulas: new Map<string, Expression>(), settings: new Map<string, Assignments>() };
  const rows = original?.problem.tables;
  const inNoise = new Set([
    ...(original?.problem.observables ?? []).flatMap(({ name, row }) =>
      formulas.has(name) ? [] : wordsOf(row.cell("noiseFormula")),
    ),
    ...new Set(rows?.measurements.flatMap((row) => wordsOf(optionalCell(row, "noiseParameters")))),
    ...symbolsOf([...formulas.values(), ...[...settings.values()].flatMap((set) => [...set.values()])]),
  ]);
  const noiseRows = new Map(
    rows?.parameters.map((row) => [row.cell("parameterId"), row] as const).filter(([id]) => inNoise.has(id)),
  );
  const observables = original?.problem.observables.map(({ name }) => name) ?? [];
  const reserved = [
    ...RESERVED,
    ...FUNCTIONS,
    ...observables,
    ...[...inNoise].filter((id) => id !== "t" && !isKept(id)),
  ];
  const { model, originals } = renameFor(withUniformSettings(stated), asciiName, reserved);
  const experiments = [...(model as StatedModel).experiments].map(([name, experiment]) => {
    const withNoise = (set: Assignments) => new Map([...set, ...(settings.get(name) ?? [])]);
    return [
      name,
      { ...experiment, set: withNoise(experiment.set), rest: experiment.rest && withNoise(experiment.rest) },
    ] as const;
  });
  // An observable's id is no id of the model, so renaming its output is no news.
  const renamed = new Map([...originals].filter(([id]) => !original || !model.outputs.has(id)));
  const outputs = new Map([...model.outputs].map(([id, value]) => [original ? (originals.get(id) ?? id) : id, value]));
  return {
    model: { ...model, outputs, experiments: new Map(experiments) },
    originals: renamed,
    noise: formulas,
    noiseRows,
    reserved,
  };
}

/** The ids that the original's measurements give the conditions of an experiment. */
function wantedIds({ original }: Source, version: 1 | 2) {
  const rows = new Map([...(original?.readings ?? [])].map(([row, { experiment }]) => [experiment, row]));
  return (experiment: string) => {
    const row = rows.get(experiment);
    const own = asciiName(experiment);
    return {
      run: version === 1 ? own : `${own}_start`,
      rest: asciiName((row && optionalCell(row, "preequilibrationConditionId")) || "rest"),
    };
  };
}

function describeMissingData({ ids }: ConditionTable, version: 1 | 2, warnings: Assumptions): void {
  warnings.add("the measurement table is empty, and every noise is 1");
  for (const { run, rest } of ids.values()) {
    if (rest && version === 1)
      warnings.add("give these conditions' measurements their preequilibrationConditionId", `${run} after ${rest}`);
  }
}

function wideTable({ rows }: ConditionTable): string {
  const cells = [...rows].map(
    ([id, values]) =>
      new Map([["conditionId", id], ...[...values].map(([target, value]) => [target, cell(value)] as const)]),
  );
  const columns = [...new Set(cells.flatMap((row) => [...row.keys()]))];
  return writeTable(
    columns,
    cells.map((row) => new Map(columns.map((column) => [column, row.get(column) ?? "NaN"]))),
  );
}

function longTables({ experiments }: StatedModel, { rows, ids }: ConditionTable) {
  const changes = [...rows].flatMap(([conditionId, values]) =>
    [...values].map(([targetId, value]) => cellsOf({ conditionId, targetId, targetValue: cell(value) })),
  );
  const periods = [...ids].flatMap(([name, { run, rest }]) => {
    const period = (time: string, id: string) =>
      cellsOf({ experimentId: asciiName(name), time, conditionId: rows.get(id)?.size ? id : "" });
    return [...(rest ? [period("-inf", rest)] : []), period(cell(experiments.get(name)?.start ?? ZERO), run)];
  });
  return {
    "conditions.tsv": writeTable(["conditionId", "targetId", "targetValue"], changes),
    "experiments.tsv": writeTable(["experimentId", "time", "conditionId"], periods),
  };
}

function yamlOf(version: 1 | 2, stem: string): string[] {
  const list = (kind: string) => `${kind}_files: [${stem}_${kind}s.tsv]`;
  const tables = ["condition", "measurement", "observable"].map(list);
  if (version === 1) {
    return [
      "format_version: 1",
      `parameter_file: ${stem}_parameters.tsv`,
      "problems:",
      `  - sbml_files: [${stem}_model.xml]`,
      ...tables.map((line) => `    ${line}`),
    ];
  }
  const model = ["model_files:", "  model:", `    location: ${stem}_model.xml`, "    language: sbml"];
  return ["format_version: 2.0.0", ...model, list("parameter"), list("experiment"), ...tables];
}
