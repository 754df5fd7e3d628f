import { lstatSync } from "node:fs";
import { analysisResult, withEarlyFindings } from "../batch/analysis-result.ts";
import { FirstTry } from "../batch/first-try/first-try.ts";
import type { LoadedModel, LoadRequest } from "../batch/load-job.ts";
import { compareWithStated } from "../batch/notices.ts";
import type { JobOutcome } from "../batch/outcome.ts";
import { runJob } from "../batch/run-job.ts";
import { type ReadOptions, readOptionsOf } from "../engine/formats/read-options.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Result } from "../engine/result.ts";
import { describeCloudTasks } from "./cloud-text.ts";
import type { FirstAnswer } from "./first-answer.ts";
import type { JobOptions, LimitOptions } from "./options.ts";
import { exitStatusOf, type OutputOptions, print, warn } from "./output.ts";
import { ProgressLine } from "./progress.ts";

/** A larger file is seldom analysed within a first try. */
const SMALL_MODEL_BYTES = 2 ** 16;

interface WithFirstTry {
  readonly firstTry?: FirstTry;
}

/** A try that fails reads the file again, which a pipe would not allow. */
function firstTryFor(path: string): FirstTry | undefined {
  try {
    const facts = lstatSync(path);
    return facts.isFile() && facts.size < SMALL_MODEL_BYTES ? new FirstTry() : undefined;
  } catch {
    // The reader says what is wrong with the path.
    return undefined;
  }
}

/** --timeout counts from the start of the process. */
function limitsOf({ timeout, memory }: Partial<LimitOptions>) {
  return { timeoutSeconds: timeout && Math.max(timeout - process.uptime(), 0), memoryMegabytes: memory };
}

/** Runs a job with its progress shown. Ctrl-C acts as a limit. */
export async function runCommandJob<Input, Output>(
  kind: string,
  input: Input,
  options: Partial<JobOptions> & WithFirstTry,
  onPartial?: (partial: Output, progress: ProgressLine) => void,
): Promise<JobOutcome<Output>> {
  const progress = new ProgressLine();
  // Its class takes a millisecond to load, and a job that ends in its first try never asks for the signal.
  let controller: AbortController | undefined;
  const interruption = () => (controller ??= new AbortController());
  const interrupt = () => interruption().abort();
  process.once("SIGINT", interrupt);
  try {
    return await runJob<Input, Output>(kind, input, {
      backend: options.backend,
      jobs: options.jobs,
      forceFanOut: options.forceFanOut,
      firstTry: options.firstTry,
      ...limitsOf(options),
      get signal() {
        return interruption().signal;
      },
      onProgress(stage, partial) {
        progress.show(stage);
        if (partial) onPartial?.(partial, progress);
      },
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

/** Reads a model as a local job, so that the limits hold for reading too. */
export function loadModel(
  path: string,
  options: ReadOptions & LimitOptions & WithFirstTry,
): Promise<JobOutcome<LoadedModel>> {
  const request: LoadRequest = { path, options: readOptionsOf(options) };
  const { timeout, memory, firstTry } = options;
  return runCommandJob("load-model", request, { timeout, memory, firstTry });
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
  firstAnswer?: FirstAnswer,
): Promise<Result> {
  const settings = { ...options, firstTry: firstTryFor(path) };
  const loaded = await loadModel(path, settings);
  if (loaded.status !== "done") return unfinishedResult(loaded);
  const { goal, method = "auto", polynomial = false } = what;
  const { seed } = options;
  const { statesMore, ...read } = loaded.output;
  const withNotices = statesMore
    ? await compareWithStated({ path, options: readOptionsOf(options) }, seed, limitsOf(options))
    : (result: Result) => result;
  const request: AnalysisRequest = { ...read, goal, method, polynomial, seed };
  const outcome = await runCommandJob<AnalysisRequest, Result>("analysis", request, settings, (partial, progress) =>
    firstAnswer?.offer(withNotices(withEarlyFindings(partial)), progress),
  );
  return withNotices(analysisResult(outcome, request));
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
