import { InputError } from "../../engine/errors.ts";
import type { Result } from "../../engine/result.ts";
import { analysisResult } from "../analysis-result.ts";
import { endedJobs, newRunName, watchRun } from "../cloud/client.ts";
import { type Cloud, OPEN_REQUESTS } from "../cloud/cloud.ts";
import { type CloudBackend, connect } from "../cloud/connect.ts";
import type { JobRecord, JobSpec } from "../cloud/job-record.ts";
import { keys } from "../cloud/keys.ts";
import {
  DEFAULT_WIDTH,
  type RunState,
  readState,
  resumeRun,
  startRun,
  stopRun,
  tasksSpent,
} from "../cloud/run-state.ts";
import { contentKey } from "../content-key.ts";
import { inParallel } from "../in-parallel.ts";
import { toJobOutcome } from "../outcome.ts";
import { diskReader } from "../sources/disk.ts";
import { addUsage, NO_USAGE } from "../usage.ts";
import type { Observer, SweepBackend } from "./backend.ts";
import type { ModelJobInput, PackedFile } from "./model-job.ts";
import type { Plan, PlannedModel } from "./plan.ts";
import type { RunFolder } from "./run-folder.ts";
import { progressOf, type Summary, writeSummary } from "./summary.ts";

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
async function submit(cloud: Cloud, plan: Plan, { signal, onProgress }: Observer): Promise<void> {
  const run = runOf(plan);
  const { timeoutSeconds, memoryMegabytes, jobs, forceFanOut, fresh, budget } = plan.settings;
  if (await readState(cloud, run)) return resumeRun(cloud, run, budget);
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

/** Fetches records as they appear, until the run stops or `isWaiting` says no. */
async function collect(
  cloud: Cloud,
  folder: RunFolder,
  plan: Plan,
  { onProgress }: Observer,
  isWaiting: () => boolean,
): Promise<Summary> {
  const run = runOf(plan);
  if ((await readState(cloud, run)) === null) return writeSummary(folder, plan, "interrupted", NO_USAGE);
  const journal = new Map([...folder.readJournal()].filter(([id]) => folder.readResult(id) !== null));

  async function fetchEnded(state: RunState): Promise<boolean> {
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
  }

  const state = await watchRun(cloud, run, fetchEnded);
  return writeSummary(folder, plan, state.status, { ...state.usage, tasks: tasksSpent(state) });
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

export async function cloudSweep(backend: CloudBackend): Promise<SweepBackend> {
  const { cloud } = await connect(backend);
  const follow: SweepBackend["follow"] = (folder, plan, observer) =>
    collect(cloud, folder, plan, observer, () => !observer.signal.aborted);
  return {
    prepare: (folder, plan) => prepare(cloud, folder, plan),
    follow,
    async run(folder, plan, observer) {
      await submit(cloud, plan, observer);
      return follow(folder, plan, observer);
    },
    async detach(folder, plan, observer) {
      await submit(cloud, plan, observer);
      return collect(cloud, folder, plan, observer, () => false);
    },
    async cancel(folder, plan, observer) {
      await stopRun(cloud, runOf(plan), "cancelled");
      return follow(folder, plan, observer);
    },
  };
}
