import { InputError } from "../../engine/errors.ts";
import type { Job } from "../../engine/executor.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { registry } from "../../engine/pipeline/registry.ts";
import type { AnalysisRequest } from "../../engine/pipeline/request.ts";
import { emptyResult, type Result } from "../../engine/result.ts";
import type { ModelFiles, ReadFile } from "../sources/entry.ts";
import { readEntry } from "../sources/load-model.ts";

export type AnalysisChoices = Omit<AnalysisRequest, "model" | "assumptions">;

/** A file's bytes in base64, or why it could not be read. */
export type PackedFile = { readonly path: string } & ({ readonly base64: string } | { readonly refusal: string });

export interface ModelJobInput {
  readonly files: ModelFiles;
  /** The files themselves, for a machine that cannot see the disk. */
  readonly packed?: readonly PackedFile[];
  readonly analysis: AnalysisChoices;
}

function unpacker(packed: readonly PackedFile[]): ReadFile {
  return async (path) => {
    const file = packed.find((file) => file.path === path) ?? { refusal: `cannot read ${path}: there is no such file` };
    if ("refusal" in file) throw new InputError("invalid", file.refusal);
    return Buffer.from(file.base64, "base64");
  };
}

/** One model of a sweep. Reading is part of the job, so that it falls under the model's limits. */
export const modelJob: Job<ModelJobInput, Result> = {
  kind: "sweep-model",
  async run({ files, packed, analysis }, context) {
    context.progress("reading the model");
    const read = await readEntry(files, packed && unpacker(packed));
    const found = { model: modelToJson(read.model), assumptions: read.assumptions };
    context.progress("reading the model", { ...emptyResult("timeout", null), ...found });
    const analysisJob = (await registry.analysis()) as Job<AnalysisRequest, Result>;
    return analysisJob.run({ ...found, ...analysis }, context);
  },
};

/** The states that `--outputs each` observes one by one. */
export const statesJob: Job<ModelFiles, string[]> = {
  kind: "sweep-states",
  async run(files) {
    const { model } = await readEntry(files);
    return [...model.states.keys()];
  },
};
