// The files that reparam writes beside its answer.
import { accessSync, constants, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { describeStop } from "../batch/analysis-result.ts";
import { builtFile } from "../batch/built-file.ts";
import { InputError } from "../engine/errors.ts";
import { EXTENSIONS, type Format, formatOfPath } from "../engine/formats/export/formats.ts";
import type { Illustration } from "../engine/reparametrization/illustration/job.ts";
import type { Result } from "../engine/result.ts";
import manifest from "../package.json" with { type: "json" };
import type { JobOptions } from "./options.ts";
import { warn } from "./output.ts";
import { runCommandJob } from "./run.ts";

export interface FileOptions {
  readonly export?: readonly string[];
  readonly report?: string;
}

/** The report is useful without its plots, so it does not wait longer for them. */
const PLOT_SECONDS = 30;

function exportFormat(path: string): Format {
  const format = formatOfPath(path);
  if (format) return format;
  throw new InputError("invalid", `--export: ${path} must end in one of ${Object.values(EXTENSIONS).flat().join(" ")}`);
}

/** Refuses, before any long work, a file that could not be written or that would replace the model. */
export function checkTargets(modelPath: string, { export: exports = [], report }: FileOptions): void {
  exports.forEach(exportFormat);
  if (report !== undefined && !/\.html?$/i.test(report))
    throw new InputError("invalid", `--report: ${report} must end in .html`);
  const factsOf = (path: string) => {
    try {
      return statSync(path, { bigint: true });
    } catch {
      return null;
    }
  };
  const model = factsOf(modelPath);
  for (const path of report === undefined ? exports : [...exports, report]) {
    const refusal = (cause: string) => new InputError("invalid", `cannot write ${path}: ${cause}`);
    const [target, folder] = [factsOf(path), dirname(resolve(path))];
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
  for (const path of options.export ?? []) {
    if (result.reparametrization || result.localModel) await writeExport(result, path);
    else warn(`${path} was not written: there is no new model`);
  }
}

async function writeExport(result: Result, path: string): Promise<void> {
  const { newModelOf } = await import("../engine/formats/export/new-model.ts");
  const { writeModel } = await import("../engine/formats/export/write-model.ts");
  const { model, notes, warnings } = newModelOf(result);
  writeFileSync(path, writeModel(model, exportFormat(path), notes));
  for (const warning of warnings) warn(`${path}: ${warning}`);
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
  if (!result.reparametrization) return { illustration: null };
  const limits = { memory, timeout: Math.min(timeout, process.uptime() + PLOT_SECONDS) };
  const outcome = await runCommandJob<unknown, Illustration | null>("illustration", { result, seed }, limits);
  if (outcome.status === "done") return { illustration: outcome.output };
  const interruption = outcome.status === "stopped" ? describeStop(outcome) : outcome.error.message;
  return { illustration: outcome.partial ?? null, interruption };
}
