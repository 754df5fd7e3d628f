import { contentKey } from "../content-key.ts";
import type { Progress, Reply, Settled } from "../outcome.ts";
import { type JobLimits, stillStands } from "../reuse.ts";
import type { Cloud } from "./cloud.ts";
import { type Invocation, memoryOnStack, type StackSettings } from "./invocation.ts";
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

/** How a job ended, and the limits that applied. Of each pass, the first writer's stands. */
export interface JobRecord extends JobEnd, JobLimits {
  readonly id: string;
  readonly reused: boolean;
  readonly pass?: number;
}

export interface JobIdentity {
  readonly id: string;
  readonly cacheKey: string;
}

export function readSpec(cloud: Cloud, { jobsOf }: RunSettings, job: number): Promise<JobSpec> {
  return cloud.readExisting(keys.spec({ run: jobsOf, job }));
}

const newsOf = ({ job }: JobName, { reused, tasks }: JobRecord): JobNews => ({
  job,
  tasks: reused ? 0 : 1 + tasks.length,
  event: "ended",
});

const isOutdated = (record: JobRecord, { pass = 0 }: JobName) => (record.pass ?? 0) < pass;

/** Null if the job has not ended. */
export async function newsOfEnd(cloud: Cloud, name: JobName): Promise<JobNews | null> {
  const record = await cloud.read<JobRecord>(keys.record(name));
  return record === null || isOutdated(record, name) ? null : newsOf(name, record);
}

export async function writeRecord(cloud: Cloud, name: JobName, record: JobRecord): Promise<JobNews> {
  const [key, own] = [keys.record(name), { ...record, pass: name.pass }];
  const earlier = name.pass ? await cloud.readVersioned<JobRecord>(key) : null;
  if (earlier && isOutdated(earlier.document, name)) await cloud.write(key, own, { ifVersion: earlier.version });
  return newsOf(name, await cloud.writeOnce(key, own));
}

export const cacheKeyOf = ({ engine }: StackSettings, { kind, input }: JobSpec) =>
  keys.cached(contentKey(engine, kind, input));

interface CachedRecord extends JobRecord {
  readonly ending: "answer" | "limit";
}

/** An answer that was reached around a task's limit or fault might have been better without it. */
function endingOf(replies: readonly Reply[]): "answer" | "limit" | "fault" {
  const causes = replies.map((reply) => (reply.faults ? "fault" : "failure" in reply && reply.failure.cause));
  return causes.includes("fault") ? "fault" : causes.includes("limit") ? "limit" : "answer";
}

function limitsOnStack(stack: StackSettings, { timeoutSeconds, memoryMegabytes }: JobLimits): JobLimits {
  return { timeoutSeconds, memoryMegabytes: memoryOnStack(stack, memoryMegabytes) };
}

/** The record of the same job in an earlier run, if it holds for this one. */
export async function findReusable(invocation: Invocation, settings: RunSettings, { id, cacheKey }: JobIdentity) {
  const cached = settings.fresh ? null : await invocation.cloud.read<CachedRecord>(cacheKey);
  if (cached === null) return null;
  const { ending, ...record } = cached;
  return stillStands(ending, record, limitsOnStack(invocation, settings)) ? { ...record, id, reused: true } : null;
}

export function recordOf(stack: StackSettings, asked: JobLimits, id: string, end: JobEnd): JobRecord {
  const progress = "value" in end.settled ? { stage: null } : end.progress;
  return { ...end, progress, id, ...limitsOnStack(stack, asked), reused: false };
}

/** `replies` are those that the job got from its tasks. */
export async function endJob(
  invocation: Invocation,
  name: JobName,
  settings: RunSettings,
  { id, cacheKey }: JobIdentity,
  end: JobEnd,
  replies: readonly Reply[] = [],
): Promise<JobNews> {
  const record = recordOf(invocation, settings, id, end);
  const news = await writeRecord(invocation.cloud, name, record);
  const ending = endingOf([end.settled, ...replies]);
  if (ending !== "fault") await invocation.cloud.write<CachedRecord>(cacheKey, { ...record, ending });
  return news;
}
