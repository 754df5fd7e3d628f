import { setTimeout as sleep } from "node:timers/promises";
import { type JobOutcome, type Limit, stoppedBy, toFailure, toJobOutcome } from "../outcome.ts";
import { timeoutDelay } from "../threads/supervisor.ts";
import { CLIENT_PATIENCE_SECONDS, newRunName, watchRun } from "./client.ts";
import type { Cloud } from "./cloud.ts";
import { type CloudBackend, connect } from "./connect.ts";
import type { JobRecord, JobSpec, TaskTrace } from "./job-record.ts";
import { keys } from "./keys.ts";
import { DEFAULT_WIDTH, startRun, stopRun } from "./run-state.ts";
import type { StoredProgress } from "./watch.ts";

export interface CloudJobOptions<Output> {
  readonly jobs?: number;
  readonly timeoutSeconds?: number;
  readonly memoryMegabytes?: number;
  readonly forceFanOut?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (stage: string, partial: Output | undefined) => void;
  readonly onCloudTasks?: (run: string, tasks: readonly TaskTrace[]) => void;
}

/** A command ends within a second of its limit. A run that is not told in that time ends by its own limits. */
const CANCEL_MILLISECONDS = 600;

function limitReached({ timeoutSeconds, signal }: CloudJobOptions<never>, done: AbortSignal): Promise<Limit> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeoutDelay(timeoutSeconds), "time");
    done.addEventListener("abort", () => clearTimeout(timer));
    signal?.addEventListener("abort", () => resolve("cancelled"), { signal: done });
    if (signal?.aborted) resolve("cancelled");
  });
}

/** One job as a run of its own. Unlike in a sweep, the time limit is on the caller's clock, queues included. */
export async function runCloudJob<Output>(
  backend: CloudBackend,
  kind: string,
  input: unknown,
  options: CloudJobOptions<Output>,
): Promise<JobOutcome<Output>> {
  const run = newRunName();
  const name = { run, job: 0 };
  const done = new AbortController();
  let progress: StoredProgress = { step: 0, stage: null };
  let started: Cloud | undefined;

  async function submitAndWait(): Promise<JobRecord | Limit> {
    const { cloud } = await connect(backend);
    // An outage is waited out, but not past the command's own limit.
    cloud.insist(CLIENT_PATIENCE_SECONDS, done.signal);
    await cloud.write<JobSpec>(keys.spec(name), { id: kind, kind, input });
    if (done.signal.aborted) return "cancelled";
    const settings = {
      jobsOf: run,
      total: 1,
      // Whole seconds, so that a job's record is reused under the same --timeout.
      timeoutSeconds: options.timeoutSeconds === undefined ? null : Math.ceil(options.timeoutSeconds),
      memoryMegabytes: options.memoryMegabytes ?? null,
      width: options.jobs ?? DEFAULT_WIDTH,
      forceFanOut: options.forceFanOut ?? false,
      fresh: false,
      reportsProgress: true,
      baseline: null,
    };
    started = cloud;
    await startRun(cloud, run, settings, { tasks: null, gigabyteSeconds: null });
    let record: JobRecord | null = null;
    const { status } = await watchRun(cloud, run, async () => {
      const latest = await cloud.read<StoredProgress>(keys.progress(name));
      if (latest?.stage && latest.step > progress.step) {
        progress = latest;
        options.onProgress?.(latest.stage, latest.partial as Output | undefined);
      }
      record = await cloud.read<JobRecord>(keys.record(name));
      return record === null && !done.signal.aborted;
    });
    if (record === null && status === "interrupted")
      throw new Error(`the run ${run} was interrupted; see dead-letters/ in the stack's bucket`);
    return record ?? (status === "budget" ? "budget" : "cancelled");
  }

  try {
    const end = await Promise.race([submitAndWait(), limitReached(options, done.signal)]).finally(() => done.abort());
    if (typeof end !== "string") {
      options.onCloudTasks?.(run, end.tasks);
      return toJobOutcome(end.settled, end.progress);
    }
    if (started)
      await Promise.race([stopRun(started, run, "cancelled"), sleep(CANCEL_MILLISECONDS, null, { ref: false })]);
    return toJobOutcome(stoppedBy(end), progress);
  } catch (error) {
    return toJobOutcome({ failure: toFailure(error) }, progress);
  }
}
