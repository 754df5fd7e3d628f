import { isWin, type Progress, type Reply, type Settled, stoppedBy, toFailure, unwrap } from "../outcome.ts";
import type { Call, EarlierTask, Order, Pool, Report, Runner } from "./protocol.ts";
import { Scheduler } from "./scheduler.ts";

/** Most jobs end sooner, and so never pay for what runs beside them. */
const MEANWHILE_DELAY_MILLISECONDS = 1000;
/** setTimeout takes any longer delay for 1 ms. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function timeoutDelay(timeoutSeconds = Infinity): number {
  return Math.min(Math.max(timeoutSeconds * 1000, 0), LONGEST_DELAY);
}

export interface Limits {
  readonly pool: Pool;
  readonly timeoutSeconds?: number;
  readonly memoryMegabytes: number;
  readonly signal?: AbortSignal;
}

export interface Supervision extends Limits {
  readonly width: number;
  readonly forceFanOut: boolean;
  readonly earlier?: readonly EarlierTask[];
  readonly onProgress?: (stage: string, partial: unknown) => void;
  /** Answers every call of the job's executor, in place of local threads. */
  readonly answer?: (call: Call) => Promise<Reply>;
}

/** Some fields of a job's output. */
interface Findings {
  readonly faults?: readonly string[];
}

/** A later field replaces an earlier one, but no fault is lost. */
function merged(parts: readonly Findings[]): Findings {
  const faults = parts.flatMap((part) => part.faults ?? []);
  return Object.assign({}, ...parts, faults.length > 0 && { faults });
}

/** Ends the thread at the first limit. This thread only watches, so that it is always free to do so. */
async function runWithin(
  { pool, timeoutSeconds, memoryMegabytes, signal }: Limits,
  thread: Runner,
  order: Order,
  working: () => readonly Runner[] = () => [thread],
  onReport?: (report: Report) => void,
): Promise<Settled> {
  if (signal?.aborted) return stoppedBy("cancelled");
  const cancel = () => thread.kill(stoppedBy("cancelled"));
  const timer = setTimeout(() => thread.kill(stoppedBy("time")), timeoutDelay(timeoutSeconds));
  const endGuard = pool.guard(memoryMegabytes, thread, working);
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
  const { pool, width, forceFanOut, memoryMegabytes, earlier } = supervision;
  const thread = pool.take(memoryMegabytes);
  const scheduler = new Scheduler(pool, width, memoryMegabytes);
  let progress: Progress = { stage: null };
  const openCalls = new Map<number, AbortController>();
  let hasEnded = false;
  /** The job's own last partial, and what the tasks beside it have found. */
  let reported: unknown;
  const found: Findings[] = [];
  let delay: ReturnType<typeof setTimeout> | undefined;
  let lastAside = new Promise<void>((resolve) => {
    delay = setTimeout(resolve, MEANWHILE_DELAY_MILLISECONDS);
  });

  function advance(stage: string | null): void {
    progress = { stage, partial: found.length > 0 ? merged([...found, (reported ?? {}) as Findings]) : reported };
    if (stage !== null) supervision.onProgress?.(stage, progress.partial);
  }

  /** The job does not depend on such a task, so it goes on however the task ends. */
  async function runAside(kind: string, input: unknown): Promise<void> {
    const end = await scheduler.runAside(kind, input);
    if (hasEnded) return;
    if (isWin(end)) found.push(unwrap(end) as Findings);
    else if ("failure" in end && end.failure.cause === "fault")
      found.push({ faults: [`${kind} crashed: ${end.failure.message}`] });
    advance(progress.stage);
  }

  async function handle(report: Report): Promise<void> {
    if (report.type === "progress") {
      reported = report.partial ?? reported;
      advance(report.stage);
    } else if (report.type === "meanwhile") {
      lastAside = lastAside.then(() => runAside(report.kind, report.input));
      await lastAside;
    } else if (report.type === "cancel") openCalls.get(report.id)?.abort();
    else {
      const { id, call } = report;
      const cancellation = new AbortController();
      openCalls.set(id, cancellation);
      thread.reply(id, await (supervision.answer?.(call) ?? scheduler.answer(call, cancellation.signal)));
      openCalls.delete(id);
    }
  }

  const working = () => (openCalls.size > 0 ? scheduler.working : [thread, ...scheduler.working]);
  const isReplay = supervision.answer !== undefined;
  const order: Order = { type: "job", kind, input, width, forceFanOut, isReplay, earlier };
  const settled = await runWithin(supervision, thread, order, working, (report) => {
    handle(report).catch((error) => thread.kill({ failure: toFailure(error) }));
  });
  hasEnded = true;
  clearTimeout(delay);
  scheduler.stop();
  // A branch that still waits for an answer would otherwise wake up during the thread's next job.
  if (openCalls.size > 0) thread.kill(settled);
  pool.giveBack(thread);
  pool.dropLargeThreads();
  return { settled, progress };
}
