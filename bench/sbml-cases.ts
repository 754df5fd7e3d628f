// Checks the SBML reader against the SBML Test Suite: simulates each case, and compares it with the reference.
// Usage: npm run bench -- sbml-cases FOLDER [--stated] [--verbose]
// FOLDER holds NNNNN-sbml-lXvY.xml, NNNNN-settings.txt and NNNNN-results.csv, at any depth.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../engine/errors.ts";
import { decodeText } from "../engine/formats/decode.ts";
import { nameFormula, operatorFormula } from "../engine/formats/sbml/formula.ts";
import type { Network } from "../engine/formats/sbml/network.ts";
import { readNetwork } from "../engine/formats/sbml/read-network.ts";
import { ownStudy } from "../engine/formats/sbml/read-sbml.ts";
import { translateStated } from "../engine/formats/sbml/stated/translate.ts";
import { translate } from "../engine/formats/sbml/translate.ts";
import { simulateExperiment } from "../engine/model/simulation/experiment.ts";
import { nominalValues, SimulationError, simulate } from "../engine/model/simulation/simulate.ts";

type Settings = ReadonlyMap<string, string>;

interface Outcome {
  readonly kind: "matches" | "matches, with time as its only state" | "refused" | "DIFFERS";
  readonly detail?: string;
}

const linesOf = (path: string) => decodeText(readFileSync(path)).trim().split("\n");
const listOf = (settings: Settings, key: string) => settings.get(key)?.match(/\w+/g) ?? [];

/** The suite asks for each species as an amount or as a concentration. */
function observed(network: Network, settings: Settings, id: string) {
  const place = { line: 1, column: 1 };
  const species = network.quantities.get(id)?.species;
  const value = nameFormula(id, place);
  if (!species) return value;
  const [column, operator] = species.isAmount ? ["concentration", "divide"] : ["amount", "times"];
  if (!listOf(settings, column).some((name) => name === id)) return value;
  return operatorFormula(operator, [value, nameFormula(species.compartment, place)], place);
}

function check(path: string): Outcome {
  const stem = path.replace(/-sbml-l\dv\d\.xml$/, "");
  const settings = new Map(linesOf(`${stem}-settings.txt`).map((line) => line.split(":") as [string, string]));
  const reference = linesOf(`${stem}-results.csv`)
    .slice(1)
    .map((line) => line.split(",").map(Number));
  const variables = listOf(settings, "variables");
  const network = readNetwork(decodeText(readFileSync(path)));
  const outputs = new Map(variables.map((id, index) => [`column${index}`, observed(network, settings, id)]));
  const observation = { outputs, isKnown: () => false };
  const { model } = isStated
    ? translateStated(network, observation, ownStudy(network), {})
    : translate(network, observation, {});

  const [absolute, relative] = ["absolute", "relative"].map((key) => Number(settings.get(key)));
  const times = reference.map(([time]) => time);
  const offset = times[0] > 0 ? 1 : 0;
  const simulation = {
    times: offset ? [0, ...times] : times,
    values: nominalValues(model),
    relativeTolerance: 1e-9,
    absoluteTolerance: Math.min(1e-12, absolute * 1e-6 || 1),
  };
  const [experiment] = model.experiments?.values() ?? [];
  const trajectory = experiment ? simulateExperiment(model, experiment, simulation) : simulate(model, simulation);
  for (const [index, id] of variables.entries()) {
    const column = trajectory.outputs.get(`column${index}`) as number[];
    for (const [row, cells] of reference.entries()) {
      const [found, expected] = [column[row + offset], cells[index + 1]];
      if (Math.abs(found - expected) <= absolute + relative * Math.abs(expected)) continue;
      return { kind: "DIFFERS", detail: `${id} at t = ${cells[0]} is ${found}, not ${expected}` };
    }
  }
  const hasState = [...model.states.keys()].some((name) => name !== "t");
  return { kind: hasState ? "matches" : "matches, with time as its only state" };
}

function outcomeOf(path: string): Outcome {
  try {
    return check(path);
  } catch (error) {
    if (error instanceof InputError) return { kind: "refused", detail: error.message };
    if (error instanceof SimulationError) return { kind: "DIFFERS", detail: error.message };
    throw error;
  }
}

const [folder, ...flags] = process.argv.slice(2);
const [verbose, isStated] = ["--verbose", "--stated"].map((flag) => flags.includes(flag));
if (!folder) throw new Error("usage: npm run bench -- sbml-cases FOLDER [--stated] [--verbose]");
const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
  /-sbml-l[23]v\d\.xml$/.test(path),
);
const counts = new Map<string, number>();
for (const path of paths.sort()) {
  const { kind, detail = "" } = outcomeOf(join(folder, path));
  const cause = detail.replace(/^line \d+, column \d+: | \(.*/g, "");
  const label = kind === "refused" ? `refused: ${cause}` : kind;
  counts.set(label, (counts.get(label) ?? 0) + 1);
  if (kind === "DIFFERS" || verbose) console.log(basename(path), kind, detail);
}
for (const [label, count] of [...counts].sort((a, b) => b[1] - a[1])) console.log(String(count).padStart(6), label);
process.exitCode = counts.has("DIFFERS") || paths.length === 0 ? 1 : 0;
