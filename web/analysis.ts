// The jobs behind an answer, as the command reparam runs them.
import { analysisResult, describeStop, withEarlyFindings } from "../batch/analysis-result.ts";
import { withVerdictChanges } from "../engine/formats/notices.ts";
import type { AnalysisRequest } from "../engine/pipeline/request.ts";
import type { Illustration } from "../engine/reparametrization/illustration/job.ts";
import { PLOT_SECONDS } from "../engine/reparametrization/illustration/limits.ts";
import type { Result } from "../engine/result.ts";
import { engineWorkers, runFileJob } from "./jobs.ts";
import type { Question } from "./question.ts";
import type { JobOptions } from "./workers/pool.ts";

/** The command's default, so that both give the same answer. */
const SEED = 1;

/** Nobody asked for the comparison with what the file states. The command gives it as long. */
const COMPARISON_SECONDS = 1;

async function requestOf(question: Question, signal?: AbortSignal) {
  const { statesMore, ...loaded } = await runFileJob("read", question, signal);
  const { local, polynomial } = question.choices;
  const goal = local ? "local-model" : "reparam";
  const request: AnalysisRequest = { ...loaded, goal, method: "auto", polynomial: Boolean(polynomial), seed: SEED };
  return { request, statesMore };
}

/** The local verdicts for what the file states, if they are quick to find. */
async function statedVerdicts({ source, choices }: Question, signal?: AbortSignal): Promise<Result | null> {
  // The file may state something that cannot be analysed. The user hears of that on asking for it.
  const read = await requestOf({ source, choices: { ...choices, experiments: "stated" } }, signal).catch(() => null);
  if (!read) return null;
  const limits = { signal, timeoutSeconds: COMPARISON_SECONDS };
  const outcome = await engineWorkers.run<AnalysisRequest, Result>(
    "analysis",
    { ...read.request, goal: "local" },
    limits,
  );
  return outcome.status === "done" ? outcome.output : null;
}

/** Throws if the model is refused, or if the signal comes before it is read. */
export async function analyse(question: Question, { signal, onProgress }: JobOptions<Result>): Promise<Result> {
  const { request, statesMore } = await requestOf(question, signal);
  const stated = statesMore ? await statedVerdicts(question, signal) : null;
  const compared = (result: Result) => (stated ? withVerdictChanges(result, stated) : result);
  const outcome = await engineWorkers.run<AnalysisRequest, Result>("analysis", request, {
    signal,
    onProgress: (stage, partial) => onProgress?.(stage, partial && compared(withEarlyFindings(partial))),
  });
  return compared(analysisResult(outcome, request));
}

export async function illustrate(
  result: Result,
  signal: AbortSignal,
): Promise<{ illustration: Illustration | null; interruption?: string }> {
  const limits = { signal, timeoutSeconds: PLOT_SECONDS };
  const outcome = await engineWorkers.run<unknown, Illustration | null>("illustration", { result, seed: SEED }, limits);
  if (outcome.status === "done") return { illustration: outcome.output };
  const interruption = outcome.status === "stopped" ? describeStop(outcome) : outcome.error.message;
  return { illustration: outcome.partial ?? null, interruption };
}
