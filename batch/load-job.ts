import type { Job } from "../engine/executor.ts";
import type { Format } from "../engine/formats/export/formats.ts";
import type { NewModel } from "../engine/formats/export/new-model.ts";
import type { Origin } from "../engine/formats/export/petab/source.ts";
import type { Exported } from "../engine/formats/export/write-model.ts";
import { conversionNotices, statesMore } from "../engine/formats/notices.ts";
import { isYaml } from "../engine/formats/read-model.ts";
import type { ReadOptions } from "../engine/formats/read-options.ts";
import { modelToJson } from "../engine/model/json.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Result } from "../engine/result.ts";
import { diskReader } from "./sources/disk.ts";
import { beside, loadModelFile, withSlashes } from "./sources/load-model.ts";

export interface LoadRequest {
  readonly path: string;
  readonly options: ReadOptions;
}

export interface LoadedModel extends Pick<AnalysisRequest, "model" | "assumptions" | "notices"> {
  /** The option `stated` would ask another question, and the user has not chosen. */
  readonly statesMore?: boolean;
}

/** Reads a model file. It uses the disk, so only local threads know it. */
export const loadJob: Job<LoadRequest, LoadedModel> = {
  kind: "load-model",
  async run({ path, options }, { progress }) {
    progress("reading the model");
    const read = await loadModelFile(path, options);
    const { model, assumptions, notices } = read;
    return { model: modelToJson(model), assumptions, notices, ...(statesMore(read, options) && { statesMore: true }) };
  },
};

export interface ExportRequest {
  /** The result whose new model is wanted. Without one, it is the file's model. */
  readonly result?: Result;
  /** The model's file. Beside a result it serves PEtab, which takes its data and bounds from there. */
  readonly file?: LoadRequest;
  readonly format: Format;
  /** Of the file to write, or of the first of several. */
  readonly name: string;
}

/** Writes a model as text. It is a job so that the limits of time and memory hold for it. Null: there is none. */
export const exportJob: Job<ExportRequest, Exported | null> = {
  kind: "export",
  async run({ result, file, format, name }, { progress }) {
    progress("reading the model");
    const found = result
      ? (await import("../engine/formats/export/new-model.ts")).newModelOf(result)
      : file && (await modelToConvert(file));
    if (!found) return null;
    progress("writing the model");
    const { exportModel } = await import("../engine/formats/export/write-model.ts");
    const problem = format === "petab" && file && isYaml(file.path) ? await problemAt(file) : undefined;
    return exportModel(found, format, name, { result, problem });
  },
};

async function problemAt({ path, options }: LoadRequest): Promise<Origin["problem"]> {
  const read = diskReader(".");
  return { yaml: await read(path), read: (name) => read(beside(withSlashes(path), name)), options };
}

async function modelToConvert({ path, options }: LoadRequest): Promise<NewModel> {
  const read = await loadModelFile(path, options);
  const warnings = conversionNotices(read, options);
  return { model: read.model, notes: [...read.assumptions, ...warnings], warnings };
}
