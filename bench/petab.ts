// Checks the PEtab reader: simulates each problem's experiments as read, and compares them with its stored simulation.
// Usage: npm run bench -- petab FOLDER [NAME ...]
// FOLDER holds, at any depth, one folder for each problem, with its YAML file and a table of simulated measurements.
import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../engine/errors.ts";
import { grouped } from "../engine/formats/petab/periods.ts";
import { openProblem } from "../engine/formats/petab/problem.ts";
import { looksLikeProblem } from "../engine/formats/petab/problem-file.ts";
import { asStated, type StatedProblem } from "../engine/formats/petab/stated.ts";
import { type Row, readTable } from "../engine/formats/table.ts";
import { simulateExperiment } from "../engine/model/simulation/experiment.ts";
import { nominalValues, SimulationError } from "../engine/model/simulation/simulate.ts";
import type { Experiment } from "../engine/model/types.ts";

interface Outcome {
  readonly kind: "matches" | "refused" | "no stored simulation" | "DIFFERS";
  readonly detail?: string;
}

/** The PEtab test suite's own tolerance, here as a share of the value. */
const TOLERANCE = 1e-3;
/** Values below this share of an observable's largest are compared as if they were that large. */
const SMALL = 1e-3;
/** Of the integrator. Some models amplify its error, so a difference is looked at again. */
const ACCURACY = { usual: 1e-7, high: 1e-10 };

function simulated({ read: { model }, readings }: StatedProblem, relativeTolerance: number): Map<Row, number> {
  const found = new Map<Row, number>();
  const values = nominalValues(model);
  for (const [name, rows] of grouped([...readings], ([, { experiment }]) => experiment)) {
    const times = [...new Set(rows.map(([, { time }]) => time))].sort((a, b) => a - b);
    const experiment = model.experiments?.get(name) as Experiment;
    const { outputs } = simulateExperiment(model, experiment, {
      times,
      values,
      relativeTolerance,
      maxSteps: 200_000,
    });
    for (const [row, { output, time }] of rows) found.set(row, outputs.get(output)?.[times.indexOf(time)] as number);
  }
  return found;
}

/** Stored tables come in any order, and some lack the columns of the pre-equilibration and the overrides. */
function keyOf(row: Row, observable = row.cell("observableId")): string {
  const run = row.cell("simulationConditionId") || row.cell("simulationCondition") || row.cell("experimentId");
  return `${observable} in ${run || "the plain model"} at t = ${Number(row.cell("time").replace(/inf/i, "Infinity"))}`;
}

function compare(found: ReadonlyMap<Row, number>, stored: readonly Row[]): Outcome {
  const ids = new Set([...found.keys()].map((row) => row.cell("observableId")));
  // The petab package's flattening appends the overrides to an id.
  const ownId = (id: string) => (ids.has(id) ? id : id.split("__")[0]);
  const expected = grouped(stored, (row) => keyOf(row, ownId(row.cell("observableId"))));
  const rows = [...found.keys()].sort((a, b) => a.line - b.line);
  // A stored table may be from before the ids were changed. Its rows are then taken in order.
  const hasOwnIds = rows.some((row) => !expected.has(keyOf(row))) && stored.length === rows.length;
  const inOrder = new Map(hasOwnIds ? rows.map((row, index) => [row, [stored[index]]]) : []);
  const sizes = new Map<string, number>();
  for (const [row, value] of found) {
    sizes.set(row.cell("observableId"), Math.max(sizes.get(row.cell("observableId")) ?? 0, Math.abs(value)));
  }
  const differences = [...found].flatMap(([row, value]) => {
    const allowed = TOLERANCE * Math.max(Math.abs(value), SMALL * (sizes.get(row.cell("observableId")) as number));
    const candidates = (inOrder.get(row) ?? expected.get(keyOf(row)) ?? []).map((other) =>
      Number(other.cell("simulation")),
    );
    if (candidates.some((candidate) => Math.abs(candidate - value) <= allowed)) return [];
    return [`${keyOf(row)} is ${value}, not ${candidates[0] ?? "in the stored table"}`];
  });
  if (differences.length === 0) return { kind: "matches" };
  return { kind: "DIFFERS", detail: `${differences.length} of ${found.size} rows; ${differences[0]}` };
}

async function check(yaml: string): Promise<Outcome> {
  const folder = dirname(yaml);
  try {
    const stated = asStated(await openProblem(readFileSync(yaml), (name) => readFile(join(folder, name))), {});
    const table = readdirSync(folder).find((name) => /simulat.*\.tsv$/i.test(name));
    if (!table) return { kind: "no stored simulation" };
    const { rows } = readTable(readFileSync(join(folder, table), "utf8"), table, ["observableId", "simulation"]);
    const outcome = compare(simulated(stated, ACCURACY.usual), rows);
    return outcome.kind === "matches" ? outcome : compare(simulated(stated, ACCURACY.high), rows);
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", detail: error.message };
    if (error instanceof SimulationError) return { kind: "DIFFERS", detail: error.message };
    throw error;
  }
}

const [root, ...names] = process.argv.slice(2);
if (!root) throw new Error("usage: npm run bench -- petab FOLDER [NAME ...]");
const yamls = readdirSync(root, { recursive: true, encoding: "utf8" })
  .filter((path) => /\.ya?ml$/.test(path) && looksLikeProblem(readFileSync(join(root, path))))
  .filter((path) => names.length === 0 || names.some((name) => path.includes(name)))
  .sort();
const counts = new Map<string, number>();
for (const [folder, [path]] of grouped(yamls, dirname)) {
  const { kind, detail = "" } = await check(join(root, path));
  counts.set(kind, (counts.get(kind) ?? 0) + 1);
  console.log(folder.padEnd(30), kind, detail);
}
for (const [kind, count] of counts) console.log(String(count).padStart(6), kind);
process.exitCode = counts.has("DIFFERS") || yamls.length === 0 ? 1 : 0;
