import { InputError } from "../../engine/errors.ts";
import type { Result } from "../../engine/result.ts";
import { analysisResult } from "../analysis-result.ts";
import { CLIENT_PATIENCE_SECONDS, endedJobs, newRunName, watchRun } from "../cloud/client.ts";
import { type Cloud, OPEN_REQUESTS } from "../cloud/cloud.ts";
import type { JobRecord, JobSpec } from "../cloud/job-record.ts";
import { keys } from "../cloud/keys.ts";
import { DEFAULT_WIDTH, readState, resumeRun, startRun, stopRun, tasksSpent } from "../cloud/run-state.ts";
import { RefusedError, TransientError } from "../cloud/services.ts";
import { contentKey } from "../content-key.ts";
import { inParallel } from "../in-parallel.ts";
import { toJobOutcome } from "../outcome.ts";
import { diskReader } from "../sources/disk.ts";
import { addUsage, NO_USAGE } from "../usage.ts";
import type { Observer, SweepBackend } from "./backend.ts";
import type { ModelJobInput, PackedFile } from "./model-job.ts";
import type { Plan, PlannedModel } from "./plan.ts";
import type { RunFolder } from "./run-folder.ts";
import { progressOf, writeSummary } from "./summary.ts";

/** A worker holds a stored job several times over, outside the job's own limit. */
const MOST_PACKED_MEGABYTES = 48;
const OPEN_UPLOADS = 8;

async function pack(root: string, path: string): Promise<PackedFile> {
  try {
    const bytes = await diskReader(root)(path);
    if (bytes.length <= MOST_PACKED_MEGABYTES * 2 ** 20) return { path, base64: Buffer.from(bytes).toString("base64") };
    return { path, refusal: `${path} is larger than the ${MOST_PACKED_MEGABYTES} MB that a sweep in the cloud takes` };
  } catch (error) {
    if (error instanceof InputError) return { path, refusal: error.message };
    throw error;
  }
}

async function specOf({ id, key: _key, ...files }: PlannedModel, plan: Plan): Promise<JobSpec> {
  const packed = await inParallel([files.path, ...files.companions], 1, (path) => pack(files.root, path));
  const input: ModelJobInput = { files: { ...files, root: "" }, packed, analysis: plan.settings.analysis };
  return { id, kind: "sweep-model", input };
}

function runOf({ cloudRun }: Plan): string {
  if (cloudRun === null) throw new InputError("invalid", "run.json names no run in the cloud");
  return cloudRun;
}

/** The state is written last, so a run has all its jobs or has not begun. */
async function submit(cloud: Cloud, folder: RunFolder, plan: Plan, observer: Observer): Promise<void> {
  const { signal, onProgress } = observer;
  const run = runOf(plan);
  const { timeoutSeconds, memoryMegabytes, jobs, forceFanOut, fresh, budget } = plan.settings;
  if (await readState(cloud, run)) return resume(cloud, folder, plan, observer);
  const total = plan.models.length;
  await inParallel(plan.models, OPEN_UPLOADS, async (model, job) => {
    if (signal.aborted) return;
    await cloud.write(keys.spec({ run, job }), await specOf(model, plan));
    onProgress(`uploading ${job + 1} of ${total} models`);
  });
  if (signal.aborted) return;
  const limits = { timeoutSeconds, memoryMegabytes, width: jobs ?? DEFAULT_WIDTH };
  const settings = { jobsOf: run, total, ...limits, forceFanOut, fresh, reportsProgress: false, baseline: null };
  // Each model is uploaded once, and its record fetched once.
  await startRun(cloud, run, settings, budget, addUsage(NO_USAGE, { writes: total, reads: total }));
}

/** Fetches records as they appear, until the run stops or `isWaiting` says no. Null if the run has not begun. */
async function fetchRecords(
  cloud: Cloud,
  folder: RunFolder,
  plan: Plan,
  { onProgress }: Observer,
  isWaiting: () => boolean,
) {
  const run = runOf(plan);
  if ((await readState(cloud, run)) === null) return null;
  const journal = new Map([...folder.readJournal()].filter(([id]) => folder.readResult(id) !== null));
  let seenHop = -1;

  return watchRun(cloud, run, async (state) => {
    if (state.hop === seenHop && state.status === "running") return isWaiting();
    seenHop = state.hop;
    const missing = endedJobs(state).filter((job) => !journal.has(plan.models[job].id));
    await inParallel(missing, OPEN_REQUESTS, async (job) => {
      const { id, key } = plan.models[job];
      const record = await cloud.readExisting<JobRecord>(keys.record({ run, job }));
      const { seconds, reused, timeoutSeconds, memoryMegabytes } = record;
      const result = analysisResult(toJobOutcome<Result>(record.settled, record.progress));
      const line = { id, key, status: result.status, seconds, reused, timeoutSeconds, memoryMegabytes };
      folder.record(line, result);
      journal.set(id, line);
    });
    onProgress(progressOf(plan, journal.values()));
    return isWaiting();
  });
}

async function collect(cloud: Cloud, folder: RunFolder, plan: Plan, observer: Observer, isWaiting: () => boolean) {
  const state = await fetchRecords(cloud, folder, plan, observer, isWaiting);
  if (state === null) return writeSummary(folder, plan, "interrupted", NO_USAGE);
  return writeSummary(folder, plan, state.status, { ...state.usage, tasks: tasksSpent(state) });
}

/** As in a local sweep, the models that failed are tried again. */
async function resume(cloud: Cloud, folder: RunFolder, plan: Plan, observer: Observer): Promise<void> {
  await fetchRecords(cloud, folder, plan, observer, () => false);
  const journal = folder.readJournal();
  const failed = plan.models.flatMap(({ id }, job) => (journal.get(id)?.status === "failed" ? [job] : []));
  folder.keepOnly([...journal.values()].filter(({ status }) => status !== "failed"));
  await resumeRun(cloud, runOf(plan), plan.settings.budget, failed);
}

const workOf = ({ models, settings: { budget: _budget, ...settings } }: Plan) =>
  contentKey(
    settings,
    models.map(({ id, key }) => [id, key]),
  );

/** The same command again takes up an unfinished run. Any other replaces it. */
async function prepare(cloud: Cloud, folder: RunFolder, wanted: Plan): Promise<Plan> {
  const earlier = folder.hasPlan() ? folder.readPlan() : null;
  const isUnfinished = earlier !== null && (await readState(cloud, runOf(earlier)))?.status !== "done";
  const isTakenUp = isUnfinished && workOf(earlier) === workOf(wanted);
  if (!isTakenUp) {
    if (isUnfinished) await stopRun(cloud, runOf(earlier), "cancelled");
    folder.keepOnly([]);
  }
  const plan = { ...wanted, cloudRun: isTakenUp ? earlier.cloudRun : newRunName() };
  folder.writePlan(plan);
  return plan;
}

function explain(error: unknown, { path }: RunFolder): never {
  if (error instanceof RefusedError) throw new InputError("invalid", `AWS refused a request (${error.message})`);
  if (!(error instanceof TransientError)) throw error;
  const advice = `Nothing is lost: go on later with hypercircle sweep --resume ${JSON.stringify(path)}`;
  throw new Error(`AWS does not answer (${error.message}). ${advice}`);
}

export function cloudSweep(cloud: Cloud): SweepBackend {
  const follow: SweepBackend["follow"] = (folder, plan, observer) =>
    collect(cloud, folder, plan, observer, () => !observer.signal.aborted);
  const patiently =
    (action: SweepBackend["run"]): SweepBackend["run"] =>
    (folder, plan, observer) => {
      cloud.insist(CLIENT_PATIENCE_SECONDS, observer.signal);
      return action(folder, plan, observer).catch((error) => explain(error, folder));
    };
  return {
    prepare: (folder, plan) => prepare(cloud, folder, plan),
    follow: patiently(follow),
    run: patiently(async (folder, plan, observer) => {
      await submit(cloud, folder, plan, observer);
      return follow(folder, plan, observer);
    }),
    detach: patiently(async (folder, plan, observer) => {
      await submit(cloud, folder, plan, observer);
      return collect(cloud, folder, plan, observer, () => false);
    }),
    cancel: patiently(async (folder, plan, observer) => {
      await stopRun(cloud, runOf(plan), "cancelled");
      return follow(folder, plan, observer);
    }),
  };
}
