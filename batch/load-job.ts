import type { Job } from "../engine/executor.ts";
import { statesMore } from "../engine/formats/notices.ts";
import type { ReadOptions } from "../engine/formats/read-options.ts";
import { modelToJson } from "../engine/model/json.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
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
