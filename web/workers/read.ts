import { InputError } from "../../engine/errors.ts";
import { decodeText } from "../../engine/formats/decode.ts";
import type { Origin } from "../../engine/formats/export/petab/source.ts";
import { writeModel } from "../../engine/formats/export/write-model.ts";
import { conversionNotices, statesMore } from "../../engine/formats/notices.ts";
import { looksLikeProblem } from "../../engine/formats/petab/problem-file.ts";
import { isYaml, readModel, readProblem } from "../../engine/formats/read-model.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { openZip } from "../../engine/formats/zip.ts";
import { statedParameters } from "../../engine/model/experiment.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { parametersOf } from "../../engine/model/model.ts";
import type { ReadModel } from "../../engine/model/types.ts";
import type { Choices, Files, Question } from "../question.ts";

/** No reader takes more, and a tab has little memory to spare. */
const MAX_MEGABYTES = 256;
const MODEL_EXTENSION = /\.(ode|jl|mpl|ant|r|xml|sbml|omex)$/i;

export interface OpenedFiles {
  readonly files: Files;
  /** The paths of those that can be analysed. */
  readonly models: readonly string[];
}

/** A model's names. */
export type Outline = Readonly<
  Record<"states" | "parameters" | "known" | "inputs" | "outputs" | "experiments", string[]>
>;

function checkSize(path: string, size: number): void {
  if (size > MAX_MEGABYTES * 2 ** 20) throw new InputError("invalid", `${path} is larger than ${MAX_MEGABYTES} MB`);
}

async function bytesOf(files: Files, path: string): Promise<Uint8Array> {
  const file = files.get(path);
  if (!file) throw new InputError("invalid", `${path} is not among the opened files; open the whole folder`);
  checkSize(path, file.size);
  return new Uint8Array(await file.arrayBuffer());
}

/** A zipped folder's files. Null for a COMBINE archive, which has a reader of its own. */
async function unzipped(path: string, archive: Blob): Promise<Files | null> {
  const members = await openZip(archive);
  if (members.some(({ name }) => name === "manifest.xml")) return null;
  const size = members.reduce((total, member) => total + member.size, 0);
  checkSize(`the content of ${path}`, size);
  const files = new Map<string, Blob>();
  for (const { name, read } of members) files.set(name, new Blob([(await read()) as BlobPart]));
  return files;
}

/** One file of text is for the editor. Anything else stays files. */
export async function openFiles(files: Files): Promise<OpenedFiles | { title: string; text: string }> {
  const paths = [...files.keys()].filter((path) => !/(^|\/)(\.|manifest\.xml$)/.test(path)).sort();
  if (paths.length !== 1) return modelsAmong(files, paths);
  const [path] = paths;
  const folder = /\.zip$/i.test(path) && (await unzipped(path, files.get(path) as Blob));
  if (folder) return modelsAmong(folder, [...folder.keys()].filter((name) => !/(^|\/)\./.test(name)).sort());
  const text = /\.(zip|omex|ya?ml)$/i.test(path) ? null : decodeText(await bytesOf(files, path));
  return text === null || /^\s*</.test(text) ? { files, models: paths } : { title: path.replace(/.*\//, ""), text };
}

async function modelsAmong(files: Files, paths: readonly string[]): Promise<OpenedFiles> {
  const problems: string[] = [];
  for (const path of paths) if (isYaml(path) && looksLikeProblem(await bytesOf(files, path))) problems.push(path);
  const models = [...problems, ...paths.filter((path) => MODEL_EXTENSION.test(path))];
  if (models.length > 0) return { files, models };
  throw new InputError("invalid", "No model was found among these files. Open the model's file by itself.");
}

/** Where a PEtab problem's file is, given its name in the YAML file. */
function beside(yamlPath: string, name: string): string {
  const parts = yamlPath.split("/").slice(0, -1);
  for (const part of name.split("/")) {
    if (part === ".." && parts.length > 0) parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

function optionsOf(choices: Choices): ReadOptions {
  return {
    outputs: choices.outputs || undefined,
    known: choices.known ? choices.known.split(/[\s,]+/).filter((name) => name !== "") : undefined,
    nominalExponents: Boolean(choices["nominal-exponents"]),
    stated: choices.experiments === "stated",
    generic: choices.experiments === "generic",
    model: choices.name || undefined,
  };
}

/** Undefined unless the question is about a PEtab problem. */
export async function problemOf({ source, choices }: Question): Promise<Origin["problem"]> {
  if ("text" in source || !isYaml(source.path)) return undefined;
  const { files, path } = source;
  const read = (name: string) => bytesOf(files, beside(path, name));
  return { yaml: await bytesOf(files, path), read, options: optionsOf(choices) };
}

async function read(question: Question): Promise<ReadModel> {
  const { source, choices } = question;
  if ("text" in source) return readModel(source.text, optionsOf(choices));
  const problem = await problemOf(question);
  if (problem) return readProblem(problem.yaml, problem.read, problem.options);
  return readModel(await bytesOf(source.files, source.path), { ...optionsOf(choices), name: source.path });
}

export async function readQuestion(question: Question) {
  const found = await read(question);
  const { model, assumptions, notices } = found;
  return {
    model: modelToJson(model),
    assumptions,
    notices,
    statesMore: statesMore(found, optionsOf(question.choices)),
  };
}

/** Its comments keep what reading the files assumed. */
export async function convertToText(question: Question): Promise<string> {
  const found = await read(question);
  return writeModel(found.model, "ode", [
    ...found.assumptions,
    ...conversionNotices(found, optionsOf(question.choices)),
  ]);
}

export async function previewOf(question: Question): Promise<string> {
  return writeModel((await read(question)).model, "ode");
}

export async function outlineOf(question: Question): Promise<Outline> {
  const { model } = await read(question);
  return {
    states: [...model.states.keys()].filter((name) => name !== "t"),
    parameters: (model.experiments ? statedParameters(model) : parametersOf(model)).filter(
      (name) => !model.known.includes(name),
    ),
    known: [...model.known],
    inputs: [...model.inputs, ...(model.unknownInputs ?? [])],
    outputs: [...model.outputs.keys()],
    experiments: [...(model.experiments?.keys() ?? [])],
  };
}

/** The names to choose from, whatever is chosen now. Null if the model cannot be read. */
export async function namesToChoose({ source, choices }: Question): Promise<Outline | null> {
  const observing = (outputs: string) =>
    outlineOf({ source, choices: { ...choices, outputs, known: "" } }).catch((error) => {
      if (error instanceof InputError) return null;
      throw error;
    });
  const own = await observing("");
  // A model without outputs is read only once some are chosen.
  const observed = own ?? (await observing("all"));
  return observed && { ...observed, outputs: own?.outputs ?? [] };
}
