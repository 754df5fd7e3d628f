import type { Job } from "../engine/executor.ts";
import type { ReadOptions } from "../engine/formats/read-options.ts";
import { modelToJson } from "../engine/model/json.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import { loadModelFile } from "./sources/load-model.ts";

export interface LoadRequest {
  readonly path: string;
  readonly options: ReadOptions;
}

export type LoadedModel = Pick<AnalysisRequest, "model" | "assumptions">;

/** Reads a model file. It uses the disk, so only local threads know it. */
export const loadJob: Job<LoadRequest, LoadedModel> = {
  kind: "load-model",
  async run({ path, options }, { progress }) {
    progress("reading the model");
    const { model, assumptions } = await loadModelFile(path, options);
    return { model: modelToJson(model), assumptions };
  },
};
