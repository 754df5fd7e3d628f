import { availableParallelism } from "node:os";
import type { TaskTrace } from "./cloud/job-record.ts";
import type { FirstTry } from "./first-try/first-try.ts";
import { type JobOutcome, toJobOutcome } from "./outcome.ts";
import { defaultMemoryMegabytes } from "./threads/boot.ts";
import { sharedPool, type ThreadPool } from "./threads/pool.ts";
import { superviseJob } from "./threads/supervisor.ts";

export const BACKENDS = ["local", "localstack", "aws"] as const;
export type Backend = (typeof BACKENDS)[number];

export interface RunOptions<Output> {
  readonly backend?: Backend;
  /** How many tasks compute at once. The default is the number of cores. */
  readonly jobs?: number;
  readonly timeoutSeconds?: number;
  /** For all of the job's threads together. The default is half of the machine's memory. */
  readonly memoryMegabytes?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (stage: string, partial: Output | undefined) => void;
  readonly forceFanOut?: boolean;
  /** Told, when a job has ended in the cloud, of the tasks that it was split into. */
  readonly onCloudTasks?: (run: string, tasks: readonly TaskTrace[]) => void;
  /** Threads that know other kinds than those of the engine's registry. */
  readonly pool?: ThreadPool;
  /** For a caller that can afford to be blocked for a moment. */
  readonly firstTry?: FirstTry;
}

/** Starts the thread of the next local job, and then those of its tasks, so that they boot while the input is read. */
export function warmUp(memoryMegabytes = defaultMemoryMegabytes(), threadCount = 1): void {
  sharedPool.warmUp(memoryMegabytes, threadCount);
}

/** Runs a registered job to its end or to a limit. */
export async function runJob<Input, Output>(
  kind: string,
  input: Input,
  options: RunOptions<Output> = {},
): Promise<JobOutcome<Output>> {
  const { backend = "local" } = options;
  if (backend !== "local") return (await import("./cloud/cloud-job.ts")).runCloudJob(backend, kind, input, options);
  const { pool = sharedPool, jobs: width = availableParallelism(), forceFanOut = false, timeoutSeconds } = options;
  const memoryMegabytes = options.memoryMegabytes ?? defaultMemoryMegabytes();
  // The global `performance` loads a dozen modules when it is first used.
  const started = process.uptime();
  const firstTry = forceFanOut ? undefined : options.firstTry;
  const tried = firstTry?.run<Output>(kind, input, { width, timeoutSeconds, memoryMegabytes });
  if (tried && "output" in tried) return { status: "done", output: tried.output };
  // Most tries end in a race, whose first contender needs a thread beside the job's.
  if (tried?.earlier.length) pool.warmUp(memoryMegabytes, 2);
  const { settled, progress } = await superviseJob(kind, input, {
    pool,
    width,
    forceFanOut,
    earlier: tried?.earlier,
    timeoutSeconds: timeoutSeconds && timeoutSeconds - (process.uptime() - started),
    memoryMegabytes,
    signal: options.signal,
    onProgress: (stage, partial) => options.onProgress?.(stage, partial as Output | undefined),
  });
  return toJobOutcome(settled, progress);
}
