import { spawn } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Result } from "../../engine/result.ts";
import { analysisResult } from "../analysis-result.ts";
import { builtFile } from "../built-file.ts";
import { toJobOutcome } from "../outcome.ts";
import { stillStands } from "../reuse.ts";
import { parseStored } from "../stored-format.ts";
import { NO_USAGE, type Usage } from "../usage.ts";
import type { Observer, SweepBackend } from "./backend.ts";
import { Lane } from "./lane.ts";
import type { ModelJobInput } from "./model-job.ts";
import { LANE_MEGABYTES, type Plan, type PlannedModel, withKeys } from "./plan.ts";
import type { JournalLine, RunFolder } from "./run-folder.ts";
import { askToCancel, asRunner, runnerOf } from "./runner-lock.ts";
import { progressOf, type Summary, type SweepState, writeSummary } from "./summary.ts";

const POLL_MILLISECONDS = 200;

const limitsOf = ({ settings }: Plan) => ({
  timeoutSeconds: settings.timeoutSeconds,
  memoryMegabytes: settings.memoryMegabytes ?? LANE_MEGABYTES,
});

/** GB-seconds are counted as Lambda counts them: the time used, times the memory allowed. */
function usageOf(lines: Iterable<JournalLine>): Usage {
  const computed = [...lines].filter(({ reused }) => !reused);
  const megabyteSeconds = computed.reduce((sum, line) => sum + line.seconds * (line.memoryMegabytes ?? 0), 0);
  return { ...NO_USAGE, tasks: computed.length, gigabyteSeconds: megabyteSeconds / 1024 };
}

/** The models of a folder whose results hold for this plan too. */
function standingLines(folder: RunFolder, plan: Plan): JournalLine[] {
  const journal = folder.readJournal();
  return plan.models.flatMap(({ id, key }) => {
    const line = journal.get(id);
    if (line?.key !== key) return [];
    const ending = line.status === "failed" ? "fault" : line.status === "timeout" ? "limit" : "answer";
    return stillStands(ending, line, limitsOf(plan)) && folder.readResult(id) ? [line] : [];
  });
}

async function prepare(folder: RunFolder, plan: Plan, lenders: readonly RunFolder[]): Promise<Plan> {
  const reusable = (from: RunFolder) =>
    plan.settings.fresh ? [] : standingLines(from, plan).map((line) => ({ ...line, reused: true }));
  folder.keepOnly(reusable(folder));
  for (const lender of lenders) {
    for (const line of reusable(lender)) folder.record(line, lender.readResult(line.id) as Result);
  }
  folder.writePlan(plan);
  return plan;
}

async function compute(folder: RunFolder, plan: Plan, { signal, onProgress }: Observer): Promise<SweepState> {
  const { analysis, budget, forceFanOut, jobs } = plan.settings;
  const limits = limitsOf(plan);
  const journal = folder.readJournal();
  const waiting = plan.models.filter(({ id }) => !journal.has(id)).reverse();
  const lanes = Array.from({ length: Math.min(jobs ?? availableParallelism(), waiting.length) }, () => new Lane());
  const closeLanes = () => {
    for (const lane of lanes) lane.close();
  };
  let tasksLeft = budget.tasks ?? Infinity;
  let gigabyteSecondsLeft = budget.gigabyteSeconds ?? Infinity;

  async function analyse(lane: Lane, { id, key, ...files }: PlannedModel): Promise<void> {
    const input: ModelJobInput = { files, analysis };
    const { settled, progress, seconds } = await lane.run({ kind: "sweep-model", input, forceFanOut, ...limits });
    const outcome = toJobOutcome<Result>(settled, progress);
    if (outcome.status === "stopped" && outcome.limit === "cancelled") return;
    const result = analysisResult(outcome);
    const line = { id, key, status: result.status, seconds, reused: false, ...limits };
    folder.record(line, result);
    journal.set(id, line);
    gigabyteSecondsLeft -= usageOf([line]).gigabyteSeconds;
    onProgress(progressOf(plan, journal.values()));
  }

  async function work(lane: Lane): Promise<void> {
    while (!signal.aborted && tasksLeft > 0 && gigabyteSecondsLeft > 0) {
      const model = waiting.pop();
      if (!model) break;
      tasksLeft--;
      await analyse(lane, model);
    }
    lane.close();
  }

  onProgress(progressOf(plan, journal.values()));
  signal.addEventListener("abort", closeLanes);
  await Promise.all(lanes.map(work)).finally(() => {
    waiting.length = 0;
    closeLanes();
  });
  if (journal.size === plan.models.length) return "done";
  return signal.aborted ? "cancelled" : "budget";
}

const summarize = (folder: RunFolder, plan: Plan, state: SweepState) =>
  writeSummary(folder, plan, state, usageOf(folder.readJournal().values()));

function run(folder: RunFolder, saved: Plan, observer: Observer): Promise<Summary> {
  return asRunner(folder, async (cancellation) => {
    // Files and the program may have changed since the plan was saved.
    const plan = { ...saved, models: await withKeys(saved.models, saved.settings.analysis) };
    folder.keepOnly(standingLines(folder, plan));
    folder.writePlan(plan);
    summarize(folder, plan, "running");
    const signal = AbortSignal.any([cancellation, observer.signal]);
    return summarize(folder, plan, await compute(folder, plan, { ...observer, signal }));
  });
}

async function detach(folder: RunFolder, plan: Plan): Promise<Summary> {
  const summary = await asRunner(folder, async () => {
    folder.writePlan(plan);
    return summarize(folder, plan, "running");
  });
  const log = openSync(folder.file("log.txt"), "a");
  const words = [fileURLToPath(builtFile("cli.cjs")), "sweep", "--resume", folder.path];
  const child = spawn(process.execPath, words, { detached: true, stdio: ["ignore", log, log] });
  closeSync(log);
  while (runnerOf(folder) === null && child.exitCode === null && child.signalCode === null) await sleep(20);
  child.unref();
  return summary;
}

async function follow(folder: RunFolder, plan: Plan, { signal, onProgress }: Observer): Promise<Summary> {
  while (runnerOf(folder) !== null && !signal.aborted) {
    onProgress(progressOf(plan, folder.readJournal().values()));
    await sleep(POLL_MILLISECONDS);
  }
  const path = folder.file("summary.json");
  if (!existsSync(path)) return summarize(folder, plan, "interrupted");
  const summary = parseStored<Summary>(readFileSync(path, "utf8"), path);
  return summary.state === "running" && !signal.aborted ? summarize(folder, plan, "interrupted") : summary;
}

export const localSweep: SweepBackend = {
  prepare,
  run,
  detach,
  follow,
  cancel(folder, plan, observer) {
    if (runnerOf(folder) !== null) askToCancel(folder);
    return follow(folder, plan, observer);
  },
};
