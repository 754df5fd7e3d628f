import { type Command, Option } from "commander";
import { diskReader } from "../../batch/sources/disk.ts";
import { InputError } from "../../engine/errors.ts";
import { decodeText } from "../../engine/formats/decode.ts";
import { FORMATS, type Format } from "../../engine/formats/export/formats.ts";
import type { NewModel } from "../../engine/formats/export/new-model.ts";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import { addLimitOptions, addModelOptions, type LimitOptions } from "../options.ts";
import { warn } from "../output.ts";
import { loadModel, printResult, unfinishedResult } from "../run.ts";

interface ConvertOptions extends ReadOptions, LimitOptions {
  readonly to: Format;
}

export function define(command: Command): void {
  command
    .description("write a model, or the new model of a result, in another format")
    .argument("<model>", "a model in any format, or a .json file with what reparam --json printed")
    .addOption(new Option("--to <format>", "the format to write").choices(FORMATS).makeOptionMandatory());
  addLimitOptions(addModelOptions(command));
  command.action(async (path: string, options: ConvertOptions) => {
    let source = await newModelIn(path, options);
    if (!source) {
      const loaded = await loadModel(path, options);
      if (loaded.status !== "done") return printResult(options, unfinishedResult(loaded));
      const { modelFromJson } = await import("../../engine/model/json.ts");
      source = { model: modelFromJson(loaded.output.model), notes: loaded.output.assumptions, warnings: [] };
    }
    const { writeModel } = await import("../../engine/formats/export/write-model.ts");
    const text = writeModel(source.model, options.to, source.notes);
    for (const warning of source.warnings) warn(warning);
    const document = { status: "done", reason: null, text } as const;
    printResult(options, document, () => text);
  });
}

/** Null if the file is not a result. */
async function newModelIn(path: string, options: ReadOptions): Promise<NewModel | null> {
  if (!/\.json$/i.test(path)) return null;
  const text = decodeText(await diskReader(".")(path));
  if (!/"reparametrization"\s*:\s*[{n]/.test(text)) return null;
  if (options.outputs !== undefined || options.known || options.nominalExponents) {
    throw new InputError("invalid", "--outputs, --known and --nominal-exponents apply to a model, not to a result");
  }
  const { readResult } = await import("../../engine/formats/read-result.ts");
  const { newModelOf } = await import("../../engine/formats/export/new-model.ts");
  return newModelOf(readResult(text));
}
