import { LineCounter, parseDocument } from "yaml";
import { InputError } from "../../errors.ts";
import { decodeText } from "../decode.ts";

/** What the YAML file of a PEtab problem says. Names are relative to its folder. */
export interface ProblemFiles {
  readonly version: 1 | 2;
  readonly model: string;
  readonly parameters: readonly string[];
  readonly observables: readonly string[];
  readonly measurements: readonly string[];
  readonly conditions: readonly string[];
  readonly experiments: readonly string[];
  readonly mappings: readonly string[];
  /** Files that say nothing of the model. */
  readonly plots: readonly string[];
  readonly optionalExtensions: readonly string[];
}

type Mapping = ReadonlyMap<unknown, unknown>;

const MAX_YAML_LENGTH = 2 ** 20;
const PROBLEM_KEYS = [
  ...["sbml_files", "model_files", "observable_files", "measurement_files", "condition_files", "experiment_files"],
  ...["mapping_files", "visualization_files"],
];

export function looksLikeProblem(bytes: Uint8Array): boolean {
  const text = decodeText(bytes);
  return /\bformat_version\b/.test(text) && /\b(parameter|observable)_files?\b/.test(text);
}

/** The files that reading the problem needs, and those of its plots. */
export function filesOfProblem(bytes: Uint8Array): { needed: string[]; plots: readonly string[] } {
  const { model, parameters, observables, measurements, conditions, experiments, mappings, plots } = readProblem(bytes);
  return { needed: [model, parameters, observables, measurements, conditions, experiments, mappings].flat(), plots };
}

const invalid = (cause: string) => new InputError("invalid", cause);

export function readProblem(bytes: Uint8Array): ProblemFiles {
  const top = parseYaml(decodeText(bytes).replaceAll("\u00a0", " "));
  if (!(top instanceof Map) || !top.has("format_version")) {
    throw invalid("this YAML file is not a PEtab problem, as it has no format_version");
  }
  const version = Number.parseInt(String(top.get("format_version")), 10);
  if (version !== 1 && version !== 2) {
    throw new InputError("unsupported", `PEtab's format_version ${top.get("format_version")} is not supported`);
  }
  const problems: unknown = top.get("problems") ?? [top];
  if (!Array.isArray(problems) || !(problems[0] instanceof Map)) throw invalid("problems must be a list of mappings");
  if (problems.length > 1) throw new InputError("unsupported", "a PEtab file with several problems is not supported");
  const problem: Mapping = problems[0];
  const stray = [...problem.keys()]
    .map(String)
    .find((key) => /_files?$/.test(key) && !PROBLEM_KEYS.includes(key) && !/^parameter_files?$/.test(key));
  if (stray) throw invalid(`PEtab has no key ${stray}`);
  const required = (key: string, names: string[]) => {
    if (names.length === 0) throw invalid(`the PEtab problem names no ${key}`);
    return names;
  };
  const parameterKey = top.has("parameter_files") ? "parameter_files" : "parameter_file";
  return {
    version,
    model: modelOf(problem),
    parameters: required(parameterKey, namesAt(top, parameterKey)),
    observables: required("observable_files", namesAt(problem, "observable_files")),
    measurements: namesAt(problem, "measurement_files"),
    conditions: namesAt(problem, "condition_files"),
    experiments: namesAt(problem, "experiment_files"),
    mappings: namesAt(problem, "mapping_files"),
    plots: namesAt(problem, "visualization_files"),
    optionalExtensions: extensionsOf(top),
  };
}

function parseYaml(text: string): unknown {
  if (text.length > MAX_YAML_LENGTH)
    throw new InputError("unsupported", "the YAML file is larger than the limit of 1 MB");
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    throw new InputError("invalid", `the YAML is not well formed: ${error.message}`, { line, column: col });
  }
  try {
    return document.toJS({ mapAsMap: true });
  } catch (cause) {
    throw invalid(`the YAML cannot be read: ${(cause as Error).message}`);
  }
}

function namesAt(mapping: Mapping, key: string): string[] {
  return [mapping.get(key) ?? []].flat().map((name) => {
    if (typeof name !== "string") throw invalid(`${key} must be a file's name or a list of them`);
    if (/^[a-z]+:\/\//i.test(name)) {
      throw new InputError("unsupported", `${key} names the address ${name}; download the file and give its path`);
    }
    return name.replaceAll("\\", "/");
  });
}

function modelOf(problem: Mapping): string {
  const models = problem.get("model_files");
  const described = models instanceof Map ? [...models.values()] : [];
  const names = described.flatMap((model) => {
    if (!(model instanceof Map)) throw invalid("each of model_files needs a location and a language");
    const language = String(model.get("language") ?? "sbml");
    if (language.toLowerCase() === "sbml") return namesAt(model, "location");
    throw new InputError("unsupported", `the model's language is ${language}, and only SBML is supported`);
  });
  names.push(...namesAt(problem, "sbml_files"));
  if (names.length === 0) throw invalid("the PEtab problem names no model (sbml_files or model_files)");
  if (names.length > 1) throw new InputError("unsupported", "a PEtab problem with several models is not supported");
  return names[0];
}

function extensionsOf(top: Mapping): string[] {
  const extensions = top.get("extensions") ?? new Map();
  if (!(extensions instanceof Map)) throw invalid("extensions must be a mapping");
  return [...extensions].map(([name, extension]) => {
    if (extension instanceof Map && extension.get("required") === false) return String(name);
    throw new InputError("unsupported", `the required PEtab extension ${name} is not supported`);
  });
}
