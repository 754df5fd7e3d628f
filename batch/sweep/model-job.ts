import { InputError } from "../../engine/errors.ts";
import type { Job } from "../../engine/executor.ts";
import { modelToJson } from "../../engine/model/json.ts";
import { registry } from "../../engine/pipeline/registry.ts";
import type { AnalysisRequest } from "../../engine/pipeline/request.ts";
import { emptyResult, formatOf, type Result } from "../../engine/result.ts";
import type { ModelFiles, ReadFile } from "../sources/entry.ts";
import { readEntry } from "../sources/load-model.ts";

type ReadPart = Pick<AnalysisRequest, "model" | "assumptions" | "notices">;
export type AnalysisChoices = Omit<AnalysisRequest, keyof ReadPart>;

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

/** The same job once its files have been read. */
interface ReadJobInput {
  readonly read: ReadPart;
  readonly analysis: AnalysisChoices;
}

/** The cloud runs this once for a model that it splits, so that no replay has to read the files. */
export const readJob: Job<ModelJobInput, ReadJobInput> = {
  kind: "sweep-read",
  async run({ files, packed, analysis }, { progress }) {
    progress("reading the model");
    const { model, assumptions, notices = [] } = await readEntry(files, packed && unpacker(packed));
    return { read: { model: modelToJson(model), assumptions, notices }, analysis };
  },
};

/** One model of a sweep. Reading is part of the job, so that it falls under the model's limits. */
export const modelJob: Job<ModelJobInput | ReadJobInput, Result> = {
  kind: "sweep-model",
  async run(input, context) {
    const { executor, progress } = context;
    const { read, analysis } =
      "read" in input ? input : await readJob.run(input, { executor, progress: (stage) => progress(stage) });
    progress("reading the model", { ...emptyResult("timeout", null), format: formatOf(read.model), ...read });
    const analysisJob = (await registry.analysis()) as Job<AnalysisRequest, Result>;
    return analysisJob.run({ ...read, ...analysis }, context);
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
