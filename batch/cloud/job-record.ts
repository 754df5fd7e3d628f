import { contentKey } from "../content-key.ts";
import type { Progress, Settled } from "../outcome.ts";
import { type JobLimits, stillStands } from "../reuse.ts";
import type { Cloud } from "./cloud.ts";
import type { Invocation } from "./invocation.ts";
import { type JobName, keys } from "./keys.ts";
import type { JobNews } from "./ledger.ts";
import type { RunSettings } from "./run-state.ts";

export interface JobSpec {
  readonly id: string;
  readonly kind: string;
  readonly input: unknown;
}

/** Where a task ran. `invocation` is null for one that was stopped because its call was answered without it. */
export interface TaskTrace {
  readonly kind: string;
  readonly invocation: string | null;
}

export interface JobEnd {
  readonly settled: Settled;
  readonly progress: Progress;
  readonly seconds: number;
  /** The pieces of a job that was split. */
  readonly tasks: readonly TaskTrace[];
}

/** How a job ended. It is written once, and the first writer's stands. */
export interface JobRecord extends JobEnd, JobLimits {
  readonly id: string;
  readonly reused: boolean;
}

export function readSpec(cloud: Cloud, { jobsOf }: RunSettings, job: number): Promise<JobSpec> {
  return cloud.readExisting(keys.spec({ run: jobsOf, job }));
}

const newsOf = ({ job }: JobName, { reused, tasks }: JobRecord): JobNews => ({
  job,
  tasks: reused ? 0 : 1 + tasks.length,
  hasEnded: true,
});

/** Null if the job has not ended. */
export async function newsOfEnd(cloud: Cloud, name: JobName): Promise<JobNews | null> {
  const record = await cloud.read<JobRecord>(keys.record(name));
  return record && newsOf(name, record);
}

export async function writeRecord(cloud: Cloud, name: JobName, record: JobRecord): Promise<JobNews> {
  return newsOf(name, await cloud.writeOnce(keys.record(name), record));
}

const cacheKey = (engine: string, { kind, input }: JobSpec) => keys.cached(contentKey(engine, kind, input));

function endingOf(settled: Settled): "answer" | "limit" | "fault" {
  if ("value" in settled) return "answer";
  return settled.failure.cause === "limit" || settled.failure.cause === "fault" ? settled.failure.cause : "answer";
}

/** The record of the same job in an earlier run, if it holds for this one. */
export async function findReusable(
  { cloud, engine }: Invocation,
  settings: RunSettings,
  spec: JobSpec,
): Promise<JobRecord | null> {
  if (settings.fresh || settings.forceFanOut) return null;
  const record = await cloud.read<JobRecord>(cacheKey(engine, spec));
  return record && stillStands(endingOf(record.settled), record, settings)
    ? { ...record, id: spec.id, reused: true }
    : null;
}

export function recordOf({ timeoutSeconds, memoryMegabytes }: JobLimits, id: string, end: JobEnd): JobRecord {
  const progress = "value" in end.settled ? { stage: null } : end.progress;
  return { ...end, progress, id, timeoutSeconds, memoryMegabytes, reused: false };
}

export async function endJob(
  { cloud, engine }: Invocation,
  name: JobName,
  settings: RunSettings,
  spec: JobSpec,
  end: JobEnd,
): Promise<JobNews> {
  const record = recordOf(settings, spec.id, end);
  const news = await writeRecord(cloud, name, record);
  if (endingOf(end.settled) !== "fault") await cloud.write(cacheKey(engine, spec), record);
  return news;
}
