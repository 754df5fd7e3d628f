import { analysisResult } from "../batch/analysis-result.ts";
import type { LoadedModel, LoadRequest } from "../batch/load-job.ts";
import type { JobOutcome } from "../batch/outcome.ts";
import { runJob } from "../batch/run-job.ts";
import type { ReadOptions } from "../engine/formats/read-options.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Result } from "../engine/result.ts";
import { describeCloudTasks } from "./cloud-text.ts";
import { type JobOptions, type LimitOptions, modelOptionsOf } from "./options.ts";
import { exitStatusOf, type OutputOptions, print, warn } from "./output.ts";
import { ProgressLine } from "./progress.ts";

/** Runs a job with its progress shown. --timeout counts from the start of the process, and Ctrl-C acts as a limit. */
export async function runCommandJob<Input, Output>(
  kind: string,
  input: Input,
  options: Partial<JobOptions>,
): Promise<JobOutcome<Output>> {
  const progress = new ProgressLine();
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  process.once("SIGINT", interrupt);
  try {
    return await runJob<Input, Output>(kind, input, {
      backend: options.backend,
      jobs: options.jobs,
      forceFanOut: options.forceFanOut,
      memoryMegabytes: options.memory,
      timeoutSeconds: options.timeout && Math.max(options.timeout - process.uptime(), 0),
      signal: interruption.signal,
      onProgress: (stage) => progress.show(stage),
      onCloudTasks(run, tasks) {
        progress.end();
        warn(describeCloudTasks(run, tasks));
      },
    });
  } finally {
    process.off("SIGINT", interrupt);
    progress.end();
  }
}

/** Reads a model in a local thread, so that the limits hold for reading too. */
export function loadModel(path: string, options: ReadOptions & LimitOptions): Promise<JobOutcome<LoadedModel>> {
  const request: LoadRequest = { path, options: modelOptionsOf(options) };
  return runCommandJob("load-model", request, { timeout: options.timeout, memory: options.memory });
}

/** A job that did not finish, as a Result that says why. */
export function unfinishedResult(
  outcome: Exclude<JobOutcome<unknown>, { status: "done" }>,
  model?: LoadedModel,
): Result {
  return analysisResult({ ...outcome, partial: undefined }, model);
}

/** Reads a model and runs the job "analysis". Every ending, bad input included, is a Result. */
export async function analyseFile(
  path: string,
  options: ReadOptions & JobOptions,
  what: Pick<AnalysisRequest, "goal"> & Partial<Pick<AnalysisRequest, "method" | "polynomial">>,
): Promise<Result> {
  const loaded = await loadModel(path, options);
  if (loaded.status !== "done") return unfinishedResult(loaded);
  const { goal, method = "auto", polynomial = false } = what;
  const request: AnalysisRequest = { ...loaded.output, goal, method, polynomial, seed: options.seed };
  return analysisResult(await runCommandJob<AnalysisRequest, Result>("analysis", request, options), request);
}

/** Prints a document that has a status, and sets the exit status. Refusals and faults go to standard error too. */
export function printResult(
  options: OutputOptions,
  result: Pick<Result, "status" | "reason">,
  text: () => string = () => `${result.status}: ${result.reason}`,
): void {
  const isError = result.status === "invalid" || result.status === "unsupported" || result.status === "failed";
  if (isError) warn(`${result.status}: ${result.reason}`);
  const hasFindings = "identifiability" in result && result.identifiability !== null;
  print(options, result, isError && !hasFindings ? () => "" : text, exitStatusOf(result.status));
}
