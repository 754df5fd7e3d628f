// The page's two pools of workers.
import { describeStop } from "../batch/analysis-result.ts";
import type { FILE_JOBS } from "./workers/file-jobs.ts";
import { WorkerPool } from "./workers/pool.ts";

type FileJobs = typeof FILE_JOBS;

export const engineWorkers = new WorkerPool("engine-worker.js");
export const fileWorkers = new WorkerPool("file-worker.js");

/** Throws what the job threw, or the signal's reason. */
export async function runFileJob<Kind extends keyof FileJobs>(
  kind: Kind,
  input: Parameters<FileJobs[Kind]>[0],
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<FileJobs[Kind]>>> {
  const outcome = await fileWorkers.run<unknown, Awaited<ReturnType<FileJobs[Kind]>>>(kind, input, { signal });
  signal?.throwIfAborted();
  if (outcome.status === "done") return outcome.output;
  throw outcome.status === "failed" ? outcome.error : new Error(describeStop(outcome));
}
