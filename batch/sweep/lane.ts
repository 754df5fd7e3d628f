import { type ChildProcess, fork } from "node:child_process";
import { builtFile } from "../built-file.ts";
import { fault, type Progress, type Settled, stoppedBy } from "../outcome.ts";

export interface LaneOrder {
  readonly kind: string;
  readonly input: unknown;
  readonly timeoutSeconds: number;
  readonly memoryMegabytes: number;
  readonly forceFanOut: boolean;
}

export type LaneReport =
  { readonly progress: Progress } | { readonly settled: Settled; readonly seconds: number; readonly megabytes: number };

export interface LaneEnd {
  readonly settled: Settled;
  readonly progress: Progress;
  readonly seconds: number;
}

/** The job's share of a lane's memory. The rest is for Node itself and for what a thread adds between two checks. */
const JOB_SHARE = 7 / 8;
/** A process that keeps more than this share after its job is replaced. */
const KEPT_SHARE = 1 / 4;
const KEPT_ERROR_CHARACTERS = 8000;
/** When V8 aborts a process, what it printed is the only sign of why. */
const OUT_OF_MEMORY = /out of memory|allocation failed|invalid (table )?size/i;

/**
 * A process that runs one job after another. Some failed allocations make V8 abort the whole process, not just the
 * thread, so a sweep keeps its models out of its own.
 */
export class Lane {
  readonly #workerScript: URL;
  #child: ChildProcess | undefined;

  constructor(workerScript = builtFile("worker.cjs")) {
    this.#workerScript = workerScript;
  }

  run(order: LaneOrder): Promise<LaneEnd> {
    if (!this.#child?.connected) {
      this.#child = fork(builtFile("lane.js"), [this.#workerScript.href], {
        execArgv: [],
        stdio: ["ignore", "ignore", "pipe", "ipc"],
      }).on("error", () => {});
    }
    const child = this.#child;
    const started = performance.now();
    let progress: Progress = { stage: null };
    let errorText = "";
    return new Promise((resolve) => {
      const end = (settled: Settled, seconds = (performance.now() - started) / 1000) => {
        child.off("message", onReport).off("close", onDeath).stderr?.off("data", onErrorText);
        resolve({ settled, progress, seconds });
      };
      const onErrorText = (text: Buffer) => {
        errorText = (errorText + text).slice(-KEPT_ERROR_CHARACTERS);
      };
      const onReport = (report: LaneReport) => {
        if ("progress" in report) progress = report.progress;
        else {
          if (report.megabytes > order.memoryMegabytes * KEPT_SHARE) this.close();
          end(report.settled, report.seconds);
        }
      };
      const onDeath = (code: number | null, signal: string | null) => {
        if (child.killed) end(stoppedBy("cancelled"));
        else if (OUT_OF_MEMORY.test(errorText)) end(stoppedBy("memory"));
        else end(fault(`the worker process ended with ${signal ?? `status ${code}`}`));
      };
      child.on("message", onReport).on("close", onDeath).stderr?.on("data", onErrorText);
      child.send({ ...order, memoryMegabytes: Math.floor(order.memoryMegabytes * JOB_SHARE) });
    });
  }

  /** A job that is running ends as cancelled. */
  close(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }
}
