import { posix } from "node:path";
import { InputError } from "../../engine/errors.ts";
import { isYaml } from "../../engine/formats/read-model.ts";
import { readOptionsOf } from "../../engine/formats/read-options.ts";
import type { FindOptions, Found, ModelFiles, ReadFile } from "./entry.ts";
import { shortName } from "./ids.ts";
import { beside, readEntry } from "./load-model.ts";

/** Files under one root: a folder, or a prefix of a bucket. */
export interface FileTree {
  readonly root: string;
  readonly paths: readonly string[];
  readonly read: ReadFile;
}

interface Parts {
  readonly needed: readonly string[];
  readonly plots: readonly string[];
}

const MODEL_EXTENSION = /\.(ode|jl|mpl|ant|r|xml|sbml|omex)(\.gz|\.xz)?$/i;

export const hasModelExtension = (path: string) => MODEL_EXTENSION.test(path);

/** Neither the shadow files that macOS leaves in archives nor a COMBINE archive's table of contents are models. */
const isPackaging = (path: string) => /^(\._|manifest\.xml$)/.test(posix.basename(path));

export async function findModels({ root, paths, read }: FileTree, finding: FindOptions): Promise<Found> {
  const { statesOf = (files) => readStates(files, read) } = finding;
  const options = readOptionsOf(finding);
  const sorted = paths.toSorted();
  const problems = new Map<string, Parts>();
  for (const path of sorted.filter((path) => isYaml(path) && !isPackaging(path))) {
    const parts = await partsOfProblem(path, read);
    if (parts) problems.set(path, parts);
  }
  const partsOfProblems = new Set([...problems.values()].flatMap(({ needed, plots }) => [...needed, ...plots]));
  const models: Found["models"][number][] = [];
  const skipped: string[] = [];
  for (const path of sorted) {
    if (partsOfProblems.has(path) && !problems.has(path)) continue;
    if (problems.has(path) || (hasModelExtension(path) && !isPackaging(path))) {
      models.push(...(await jobsOf({ root, path, companions: problems.get(path)?.needed ?? [], options }, statesOf)));
    } else skipped.push(path);
  }
  return { models, skipped };
}

/** The files of a PEtab problem, or null for other YAML. A broken problem is still one: reading it gives the cause. */
async function partsOfProblem(path: string, read: ReadFile): Promise<Parts | null> {
  const { filesOfProblem, looksLikeProblem } = await import("../../engine/formats/petab/problem-file.ts");
  const located = (names: readonly string[]) => names.map((name) => beside(path, name));
  try {
    const bytes = await read(path);
    if (!looksLikeProblem(bytes)) return null;
    const { needed, plots } = filesOfProblem(bytes);
    return { needed: located(needed), plots: located(plots) };
  } catch (error) {
    if (error instanceof InputError) return { needed: [], plots: [] };
    throw error;
  }
}

/** With `--outputs each`, one job for each state. A model that is refused stays one job, which reports the cause. */
async function jobsOf(files: ModelFiles, statesOf: Required<FindOptions>["statesOf"]): Promise<Found["models"]> {
  if (files.options.outputs !== "each") return [files];
  const observing = (outputs: string) => ({ ...files, options: { ...files.options, outputs } });
  const states = (await statesOf(observing("all"))).filter((state) => state !== "t");
  if (states.length === 0) return [observing("all")];
  // The brackets keep a state called "all" or "each" from being taken for the option.
  const expressionOf = (state: string) => (state === "all" || state === "each" ? `(${state})` : state);
  return states.map((state) => ({ ...observing(expressionOf(state)), name: `${shortName(files)}.${state}` }));
}

async function readStates(files: ModelFiles, read: ReadFile): Promise<string[]> {
  try {
    return [...(await readEntry(files, read)).model.states.keys()];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
