import { InputError } from "../../engine/errors.ts";
import type { Job } from "../../engine/executor.ts";
import { readResult } from "../../engine/formats/read-result.ts";
import { diskReader } from "../sources/disk.ts";
import { parseStored } from "../stored-format.ts";
import type { Summary } from "../sweep/summary.ts";
import { compareRuns, type RunDifference, type TimedResult } from "./compare-runs.ts";

/** Two folders that `sweep` wrote. */
export interface DiffRequest {
  readonly before: string;
  readonly after: string;
}

export const diffJob: Job<DiffRequest, RunDifference> = {
  kind: "diff-folders",
  async run({ before, after }, { progress }) {
    progress("reading the runs");
    return compareRuns(await readRun(before), await readRun(after), (id) => progress(`comparing ${id}`));
  },
};

async function readRun(folder: string): Promise<TimedResult[]> {
  const read = (name: string) => diskReader(".")(`${folder}/${name}`);
  const name = `${folder}/summary.json`;
  const { models } = parseStored<Summary>(new TextDecoder().decode(await read("summary.json")), name);
  if (
    !Array.isArray(models) ||
    !models.every((row) => typeof row?.id === "string" && typeof row.seconds === "number")
  ) {
    throw new InputError("invalid", `${name} is not the summary of a sweep`);
  }
  const run: TimedResult[] = [];
  for (const { id, seconds } of models) {
    const bytes = await read(`results/${id}.json`);
    try {
      run.push({ id, seconds, result: readResult(bytes) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.status, `${folder}/results/${id}.json: ${error.message}`);
    }
  }
  return run;
}
