import type { Job } from "../engine/executor.ts";
import type { Format } from "../engine/formats/export/formats.ts";
import type { NewModel } from "../engine/formats/export/new-model.ts";
import type { ExportedFile } from "../engine/formats/export/write-model.ts";
import { conversionNotices, statesMore } from "../engine/formats/notices.ts";
import type { ReadOptions } from "../engine/formats/read-options.ts";
import { modelToJson } from "../engine/model/json.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Result } from "../engine/result.ts";
import { loadModelFile } from "./sources/load-model.ts";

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
  /** A model's file, or the result whose new model is wanted. */
  readonly source: LoadRequest | Result;
  readonly format: Format;
  /** Of the file, or of the first of several. */
  readonly name: string;
}

export interface Exported {
  readonly files: readonly ExportedFile[];
  readonly warnings: readonly string[];
}

/** Writes a model as text. It is a job so that the limits of time and memory hold for it. Null: there is none. */
export const exportJob: Job<ExportRequest, Exported | null> = {
  kind: "export",
  async run({ source, format, name }, { progress }) {
    progress("reading the model");
    const found =
      "path" in source
        ? await modelToConvert(source)
        : (await import("../engine/formats/export/new-model.ts")).newModelOf(source);
    if (!found) return null;
    progress("writing the model");
    const { exportFiles } = await import("../engine/formats/export/write-model.ts");
    return { files: exportFiles(found.model, format, found.notes, name), warnings: found.warnings };
  },
};

async function modelToConvert({ path, options }: LoadRequest): Promise<NewModel> {
  const read = await loadModelFile(path, options);
  const warnings = conversionNotices(read, options);
  return { model: read.model, notes: [...read.assumptions, ...warnings], warnings };
}
