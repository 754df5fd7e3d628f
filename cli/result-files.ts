// The files that reparam writes beside its answer.
import { accessSync, constants, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { describeStop } from "../batch/analysis-result.ts";
import { builtFile } from "../batch/built-file.ts";
import type { ExportRequest } from "../batch/load-job.ts";
import { InputError } from "../engine/errors.ts";
import { EXTENSIONS, type Format, formatOfPath } from "../engine/formats/export/formats.ts";
import type { Exported, ExportedFile } from "../engine/formats/export/write-model.ts";
import { type ReadOptions, readOptionsOf } from "../engine/formats/read-options.ts";
import type { Illustration } from "../engine/reparametrization/illustration/job.ts";
import { PLOT_SECONDS } from "../engine/reparametrization/illustration/limits.ts";
import type { Result } from "../engine/result.ts";
import manifest from "../package.json" with { type: "json" };
import type { JobOptions } from "./options.ts";
import { warn } from "./output.ts";
import { runCommandJob } from "./run.ts";

export interface FileOptions extends ReadOptions {
  readonly export?: readonly string[];
  readonly report?: string;
}

/** What was found within --timeout is worth writing, so each file may take this much longer. */
const GRACE_SECONDS = 5;

const withGrace = (timeout: number) => Math.max(timeout, process.uptime() + GRACE_SECONDS);

function exportFormat(path: string): Format {
  const format = formatOfPath(path);
  if (format) return format;
  throw new InputError("invalid", `--export: ${path} must end in one of ${Object.values(EXTENSIONS).flat().join(" ")}`);
}

/** Refuses, before any long work, the files that could not be written. */
export function checkTargets(modelPath: string, { export: exports = [], report, stated, generic }: FileOptions): void {
  // Of any other file, only reading tells whether it has experiments.
  const isGeneric = generic || (!stated && /^(petab|sbml)$/.test(formatOfPath(modelPath) ?? ""));
  if (exports.map(exportFormat).includes("petab") && isGeneric) {
    throw new InputError("invalid", "--export: a PEtab problem needs experiments; pass --stated");
  }
  if (report !== undefined && !/\.html?$/i.test(report))
    throw new InputError("invalid", `--report: ${report} must end in .html`);
  checkWritable(report === undefined ? exports : [...exports, report], modelPath);
}

/** Refuses a file that cannot be written, or that would replace the model. */
export function checkWritable(paths: readonly string[], modelPath: string): void {
  const factsOf = (path: string) => {
    try {
      return statSync(path, { bigint: true });
    } catch {
      return null;
    }
  };
  const model = factsOf(modelPath);
  for (const path of paths) {
    const refusal = (cause: string) => new InputError("invalid", `cannot write ${path}: ${cause}`);
    const target = factsOf(path);
    let folder = dirname(resolve(path));
    // A PEtab problem is several files, so it gets a new folder if it names one.
    while (formatOfPath(path) === "petab" && !factsOf(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (target && target.ino === model?.ino && target.dev === model.dev) throw refusal("it is the model itself");
    if (target?.isDirectory()) throw refusal("it is a folder");
    if (!factsOf(folder)?.isDirectory()) throw refusal("its folder does not exist");
    try {
      accessSync(target ? path : folder, constants.W_OK);
    } catch {
      throw refusal("permission is denied");
    }
  }
}

export async function writeFiles(result: Result, modelPath: string, options: FileOptions & JobOptions): Promise<void> {
  if (options.report !== undefined) await writeReport(result, options.report, basename(modelPath), options);
  for (const path of options.export ?? []) await writeExport(result, path, modelPath, options);
}

/** Writes the first file to `path` and the others beside it. Returns their paths. */
export function saveFiles(files: readonly ExportedFile[], path: string, modelPath: string): string[] {
  const paths = files.map(({ name }, index) => (index === 0 ? path : join(dirname(path), name)));
  mkdirSync(dirname(path), { recursive: true });
  checkWritable(paths, modelPath);
  for (const [index, { text }] of files.entries()) writeFileSync(paths[index], text);
  return paths;
}

async function writeExport(
  result: Result,
  path: string,
  modelPath: string,
  options: ReadOptions & JobOptions,
): Promise<void> {
  const limits = {
    memory: options.memory,
    timeout: options.timeout && withGrace(options.timeout),
  };
  const file = { path: modelPath, options: readOptionsOf(options) };
  const request = { result, file, format: exportFormat(path), name: basename(path) };
  const outcome = await runCommandJob<ExportRequest, Exported | null>("export", request, limits);
  if (outcome.status === "stopped") return warn(`${path} was not written: ${describeStop(outcome)}`);
  if (outcome.status === "failed") throw outcome.error;
  if (!outcome.output) return warn(`${path} was not written: there is no new model`);
  saveFiles(outcome.output.files, path, modelPath);
  for (const warning of outcome.output.warnings) warn(`${path}: ${warning}`);
}

async function writeReport(result: Result, path: string, title: string, options: JobOptions): Promise<void> {
  if (!result.model) return warn(`${path} was not written: the model was not read`);
  const [{ reportPage }, plots] = await Promise.all([import("../report/result/page.ts"), illustrate(result, options)]);
  const mathStyle = readFileSync(builtFile("math.css"), "utf8");
  writeFileSync(path, reportPage(result, { title, version: manifest.version, mathStyle, ...plots }));
  if (plots.interruption) warn(`${path} lacks a plot: ${plots.interruption}`);
}

async function illustrate(
  result: Result,
  { seed, memory, timeout = Infinity }: JobOptions,
): Promise<{ illustration: Illustration | null; interruption?: string }> {
  const limits = { memory, timeout: Math.min(withGrace(timeout), process.uptime() + PLOT_SECONDS) };
  const outcome = await runCommandJob<unknown, Illustration | null>("illustration", { result, seed }, limits);
  if (outcome.status === "done") return { illustration: outcome.output };
  const interruption = outcome.status === "stopped" ? describeStop(outcome) : outcome.error.message;
  return { illustration: outcome.partial ?? null, interruption };
}
