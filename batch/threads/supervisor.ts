import { type Progress, type Settled, stoppedBy, toFailure } from "../outcome.ts";
import { guardMemory } from "./memory-guard.ts";
import type { ThreadPool } from "./pool.ts";
import type { Call, Order, Report } from "./protocol.ts";
import { Scheduler } from "./scheduler.ts";
import type { Thread } from "./thread.ts";

/** setTimeout takes any longer delay for 1 ms. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function timeoutDelay(timeoutSeconds = Infinity): number {
  return Math.min(Math.max(timeoutSeconds * 1000, 0), LONGEST_DELAY);
}

export interface Limits {
  readonly pool: ThreadPool;
  readonly timeoutSeconds?: number;
  readonly memoryMegabytes: number;
  readonly signal?: AbortSignal;
}

export interface Supervision extends Limits {
  readonly width: number;
  readonly forceFanOut: boolean;
  readonly onProgress?: (stage: string, partial: unknown) => void;
  /** Answers every call of the job's executor, in place of local threads. */
  readonly answer?: (call: Call) => Promise<Settled>;
}

/** Ends the thread at the first limit. This thread only watches, so that it is always free to do so. */
async function runWithin(
  { timeoutSeconds, memoryMegabytes, signal }: Limits,
  thread: Thread,
  order: Order,
  helpers: readonly Thread[] = [],
  onReport?: (report: Report) => void,
): Promise<Settled> {
  if (signal?.aborted) return stoppedBy("cancelled");
  const cancel = () => thread.kill(stoppedBy("cancelled"));
  const timer = setTimeout(() => thread.kill(stoppedBy("time")), timeoutDelay(timeoutSeconds));
  const endGuard = guardMemory(memoryMegabytes, () => [thread, ...helpers]);
  signal?.addEventListener("abort", cancel);
  const settled = await thread.run(order, onReport);
  signal?.removeEventListener("abort", cancel);
  endGuard();
  clearTimeout(timer);
  return settled;
}

export async function superviseTask(kind: string, input: unknown, limits: Limits): Promise<Settled> {
  const thread = limits.pool.take(limits.memoryMegabytes);
  const settled = await runWithin(limits, thread, { type: "task", kind, input });
  limits.pool.giveBack(thread);
  limits.pool.dropLargeThreads();
  return settled;
}

export async function superviseJob(
  kind: string,
  input: unknown,
  supervision: Supervision,
): Promise<{ settled: Settled; progress: Progress }> {
  const { pool, width, forceFanOut, memoryMegabytes } = supervision;
  const thread = pool.take(memoryMegabytes);
  const scheduler = new Scheduler(pool, width, memoryMegabytes);
  const answer = supervision.answer ?? ((call: Call) => scheduler.answer(call));
  let progress: Progress = { stage: null };
  let openCalls = 0;

  async function handle(report: Report): Promise<void> {
    if (report.type === "progress") {
      progress = { stage: report.stage, partial: report.partial ?? progress.partial };
      supervision.onProgress?.(report.stage, progress.partial);
    } else {
      openCalls++;
      thread.reply(report.id, await answer(report.call));
      openCalls--;
    }
  }

  const order: Order = { type: "job", kind, input, width, forceFanOut, isReplay: supervision.answer !== undefined };
  const settled = await runWithin(supervision, thread, order, scheduler.threads, (report) => {
    handle(report).catch((error) => thread.kill({ failure: toFailure(error) }));
  });
  scheduler.stop();
  // A branch that still waits for an answer would otherwise wake up during the thread's next job.
  if (openCalls > 0) thread.kill(settled);
  pool.giveBack(thread);
  pool.dropLargeThreads();
  return { settled, progress };
}
