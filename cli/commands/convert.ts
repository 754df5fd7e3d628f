import { basename } from "node:path";
import { type Command, Option } from "commander";
import type { ExportRequest } from "../../batch/load-job.ts";
import { diskReader } from "../../batch/sources/disk.ts";
import { InputError } from "../../engine/errors.ts";
import { decodeText } from "../../engine/formats/decode.ts";
import { FORMATS, type Format, formatOfPath } from "../../engine/formats/export/formats.ts";
import type { Exported } from "../../engine/formats/export/write-model.ts";
import { type ReadOptions, readOptionsOf } from "../../engine/formats/read-options.ts";
import type { Result } from "../../engine/result.ts";
import { addLimitOptions, addModelOptions, type LimitOptions } from "../options.ts";
import { warn } from "../output.ts";
import { checkWritable, saveFiles } from "../result-files.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";

interface ConvertOptions extends ReadOptions, LimitOptions {
  readonly to: Format;
  readonly out?: string;
}

export function define(command: Command): void {
  command
    .description("write a model, or the new model of a result, in another format")
    .argument("<model>", "a model in any format, or a .json file with what reparam --json printed")
    .addOption(new Option("--to <format>", "the format to write").choices(FORMATS).makeOptionMandatory())
    .option("--out <file>", "write to this file instead of standard output");
  addLimitOptions(addModelOptions(command));
  command.action(async (path: string, options: ConvertOptions) => {
    const { to: format, out, timeout, memory } = options;
    if (out !== undefined) checkWritable([out], path);
    if (format === "petab" && formatOfPath(out ?? "") !== format) {
      throw new InputError(
        "invalid",
        "a PEtab problem is several files; name its YAML file, as in --out new/problem.yaml",
      );
    }
    const result = await resultIn(path, options);
    const source = result ? { result } : { file: { path, options: readOptionsOf(options) } };
    const request = { ...source, format, name: basename(out ?? "model") };
    const outcome = await runCommandJob<ExportRequest, Exported | null>("export", request, { timeout, memory });
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome));
    if (!outcome.output) throw new InputError("invalid", "this result holds no new model");
    const { files, warnings } = outcome.output;
    for (const warning of warnings) warn(warning);
    const written = out === undefined ? { text: files[0].text } : { files: saveFiles(files, out, path) };
    printResult(options, { status: "done", reason: null, ...written }, () => written.text ?? "");
  });
}

/** Null if the file is not a result. */
async function resultIn(path: string, options: ReadOptions): Promise<Result | null> {
  if (!/\.json$/i.test(path)) return null;
  const text = decodeText(await diskReader(".")(path));
  if (!/"reparametrization"\s*:\s*[{n]/.test(text)) return null;
  if (Object.values(readOptionsOf(options)).some((value) => value !== undefined)) {
    throw new InputError(
      "invalid",
      "options such as --outputs, --known and --stated apply to a model, not to a result",
    );
  }
  return (await import("../../engine/formats/read-result.ts")).readResult(text);
}
