import { InputError } from "../../errors.ts";
import { parametersOf } from "../../model/model.ts";
import type { ReadModel } from "../../model/types.ts";
import { decodeText } from "../decode.ts";
import { inFile } from "../in-file.ts";
import type { ReadOptions } from "../read-options.ts";
import { Assumptions } from "../sbml/assumptions.ts";
import { isState, type Network } from "../sbml/network.ts";
import { readNetwork } from "../sbml/read-network.ts";
import { type Translation, translate } from "../sbml/translate.ts";
import { readObservables, wordsOf } from "./observables.ts";
import { type Design, designOfVersion1, designOfVersion2 } from "./periods.ts";
import { readProblem } from "./problem-file.ts";
import { ProblemNetwork } from "./problem-network.ts";
import { type Cell, type ReadFile, readTables, type Tables } from "./tables.ts";

/** Reads a PEtab problem of version 1 or 2 from its YAML file. `read` gives the files that this names. */
export async function readPetab(yaml: Uint8Array, read: ReadFile, options: ReadOptions = {}): Promise<ReadModel> {
  const files = readProblem(yaml);
  const sbml = await read(files.model);
  const network = inFile(files.model, () => readNetwork(decodeText(sbml)));
  const tables = await readTables(files, read);
  const design = files.version === 1 ? designOfVersion1(tables) : designOfVersion2(tables);
  const problem = new ProblemNetwork(network, tables);
  const assumptions = new Assumptions();
  assumptions.add("the estimated parameters are unknown, and the others known");
  if (options.outputs === undefined)
    assumptions.add("the observables are the outputs, all in one experiment and free of noise");

  applyConditions(design, tables, problem);
  const outputs = readObservables(tables, files.version, problem, assumptions);
  if (outputs.size === 0 && options.outputs === undefined) {
    throw new InputError("invalid", `${files.observables[0]} has no observable; add one, or pass --outputs`);
  }
  const unknown = problem.unknown();
  const observation = { outputs, isKnown: ({ id }: { id: string }) => !unknown.has(id) };
  const translation = inFile(files.model, () => translate(problem.network, observation, options));

  describeDesign(design, problem, assumptions);
  describeParameters(translation, problem, tables, unknown, assumptions);
  assumptions.addAll(
    "nothing uses these ids of the parameter table, so check their spelling",
    strayIds(network, tables),
  );
  assumptions.addAll("PEtab extensions that are not required are not read", files.optionalExtensions);
  return { model: translation.model, assumptions: [...assumptions.list(), ...translation.assumptions] };
}

function applyConditions({ periods }: Design, tables: Tables, problem: ProblemNetwork): void {
  const inObservables = new Set(
    tables.observables.flatMap((row) => wordsOf(`${row.cell("observableFormula")} ${row.cell("noiseFormula")}`)),
  );
  const targets = new Map<string, Cell>(periods.flatMap((settings) => [...settings]));
  for (const [name, { place }] of targets) {
    if (problem.idOf(name) === undefined && !inObservables.has(name)) {
      throw new InputError(
        "invalid",
        `a condition sets ${name}, which is neither in the model nor in an observable`,
        place,
      );
    }
    const cells = periods.map((settings) => settings.get(name));
    problem.assign(name, place, cells);
  }
}

function strayIds(network: Network, { parameters, observables, measurements, conditions, mappings }: Tables): string[] {
  const cells = [observables, measurements, conditions, mappings].flat().flatMap((row) => row.columns.map(row.cell));
  const words = new Set([...new Set(cells)].flatMap(wordsOf));
  return parameters.map((row) => row.cell("parameterId")).filter((id) => !network.quantities.has(id) && !words.has(id));
}

function describeDesign(design: Design, problem: ProblemNetwork, assumptions: Assumptions): void {
  if (design.periods.length > 1) {
    assumptions.addAll(
      "the differences between these conditions are not used, though comparing them may identify more",
      design.conditions,
    );
  }
  assumptions.addAll(
    "pre-equilibration is not used, though a steady state may identify more",
    design.preequilibrations,
  );
  const states = [...problem.network.quantities.values()].filter((quantity) => isState(quantity) && quantity.initial);
  assumptions.addAll(
    "initial values are taken as generic and unknown, so those that the problem fixes are not used",
    states.map(({ id }) => id),
  );
}

function describeParameters(
  { model, dynamics }: Translation,
  { estimated, standIns }: ProblemNetwork,
  tables: Tables,
  unknown: ReadonlySet<string>,
  assumptions: Assumptions,
): void {
  const parameters = new Set(parametersOf(model));
  const isParameter = (id: string) => parameters.has(dynamics.nameOf(id));
  const represented = new Set<string>();
  for (const [id, used] of [...standIns].filter(([id]) => isParameter(id))) {
    const choice = "parameters that differ between conditions or measurements are each taken as one";
    assumptions.add(`${choice} ${unknown.has(id) ? "unknown" : "known"} constant`, id);
    for (const name of used) represented.add(name);
  }
  const noise = new Set([
    ...tables.observables.flatMap((row) => wordsOf(row.cell("noiseFormula"))),
    ...tables.measurements.flatMap((row) => wordsOf(row.cell("noiseParameters"))),
  ]);
  const roleOf = (id: string) => {
    if (represented.has(id)) return "hold in some conditions or measurements only";
    if (noise.has(id)) return "describe the noise";
    return "appear in no rate or output (such as those of initial values, switching times and pre-equilibration)";
  };
  for (const id of estimated) {
    if (!isParameter(id)) assumptions.add(`there is no verdict for estimated parameters that ${roleOf(id)}`, id);
  }
}
