import { InputError } from "../../errors.ts";
import { decodeText } from "../decode.ts";
import { inFile } from "../in-file.ts";
import { Assumptions } from "../sbml/assumptions.ts";
import type { Network } from "../sbml/network.ts";
import { readNetwork } from "../sbml/read-network.ts";
import { noiseIds, type Observable, readObservables, wordsOf } from "./observables.ts";
import { type Design, designOfVersion1, designOfVersion2 } from "./periods.ts";
import { type ProblemFiles, readProblem } from "./problem-file.ts";
import { ProblemNetwork } from "./problem-network.ts";
import { type ReadFile, readTables, type Tables } from "./tables.ts";

/** A PEtab problem whose files have been read and checked against each other. */
export interface Problem {
  readonly files: ProblemFiles;
  readonly tables: Tables;
  readonly design: Design;
  readonly network: ProblemNetwork;
  readonly observables: readonly Observable[];
  /** The ids that the noise model uses. */
  readonly noise: ReadonlySet<string>;
  readonly assumptions: Assumptions;
}

/** `read` gives the files that the YAML file names. */
export async function openProblem(yaml: Uint8Array, read: ReadFile): Promise<Problem> {
  const files = readProblem(yaml);
  const sbml = await read(files.model);
  const tables = await readTables(files, read);
  const design = files.version === 1 ? designOfVersion1(tables) : designOfVersion2(tables);
  const settings = design.courses.flatMap(({ rest, periods }) => [
    ...(rest ? [rest] : []),
    ...periods.map((period) => period.settings),
  ]);
  const targets = new Map(settings.flatMap((table) => [...table]));
  // No table can reach the local parameter of a kinetic law, even if it has the same id.
  const tableIds = [
    ...tables.parameters.map((row) => row.cell("parameterId")),
    ...tables.mappings.map((row) => row.cell("petabEntityId")),
    ...targets.keys(),
  ];
  const model = inFile(files.model, () => readNetwork(decodeText(sbml), tableIds));
  const network = new ProblemNetwork(model, tables);

  const inObservables = new Set(
    tables.observables.flatMap((row) => wordsOf(`${row.cell("observableFormula")} ${row.cell("noiseFormula")}`)),
  );
  for (const [name, { place }] of targets) {
    if (network.idOf(name) === undefined && !inObservables.has(name)) {
      throw new InputError(
        "invalid",
        `a condition sets ${name}, which is neither in the model nor in an observable`,
        place,
      );
    }
    network.target(name, place);
  }
  const assumptions = new Assumptions();
  const observables = readObservables(tables, files.version, assumptions);
  assumptions.addAll("nothing uses these ids of the parameter table, so check their spelling", strayIds(model, tables));
  assumptions.addAll("PEtab extensions that are not required are not read", files.optionalExtensions);
  const noise = noiseIds(tables, settings, (id) => model.quantities.has(id));
  return { files, tables, design, network, observables, noise, assumptions };
}

function strayIds(network: Network, { parameters, observables, measurements, conditions, mappings }: Tables): string[] {
  const cells = [observables, measurements, conditions, mappings].flat().flatMap((row) => row.columns.map(row.cell));
  const words = new Set([...new Set(cells)].flatMap(wordsOf));
  return parameters.map((row) => row.cell("parameterId")).filter((id) => !network.quantities.has(id) && !words.has(id));
}
