// Web Workers, in the form that the supervisor of batch/threads runs jobs on.
import { fault, type JobOutcome, type Reply, type Settled, stoppedBy, toJobOutcome } from "../../batch/outcome.ts";
import type { FromThread, Order, Pool, Report, Runner } from "../../batch/threads/protocol.ts";
import { superviseJob } from "../../batch/threads/supervisor.ts";
import { LIMIT_MEGABYTES } from "./limits.ts";

/** A browser does not tell a worker's size. One that has worked for this long may be large, and is not kept. */
const LONGEST_KEPT_MILLISECONDS = 3000;
/** Each worker takes memory of its own, and more than these seldom have work. */
const MOST_WORKERS = 8;

class WebRunner implements Runner {
  alive = true;
  startedAt = 0;
  readonly #worker: Worker;
  #current: { readonly end: (settled: Settled) => void; readonly onReport?: (report: Report) => void } | undefined;

  constructor(script: string) {
    this.#worker = new Worker(script);
    this.#worker.onmessage = ({ data }: MessageEvent<FromThread>) =>
      data.type === "end" ? this.#end(data.settled) : this.#current?.onReport?.(data);
    this.#worker.onerror = ({ message }) => this.kill(fault(message ?? `${script} could not be loaded`));
  }

  run(order: Order, onReport?: (report: Report) => void): Promise<Settled> {
    return new Promise((end) => {
      this.#current = { end, onReport };
      this.startedAt = performance.now();
      this.#worker.postMessage(order);
    });
  }

  reply(id: number, settled: Reply): void {
    this.#worker.postMessage({ type: "reply", id, settled });
  }

  // A busy Web Worker cannot be paused. The operating system shares the cores between a race's contenders.
  pause(): void {}
  resume(): void {}

  kill(settled: Settled): void {
    this.alive = false;
    this.#worker.terminate();
    this.#end(settled);
  }

  #end(settled: Settled): void {
    const current = this.#current;
    this.#current = undefined;
    current?.end(settled);
  }
}

export interface JobOptions<Output> {
  readonly signal?: AbortSignal;
  readonly timeoutSeconds?: number;
  readonly onProgress?: (stage: string, partial: Output | undefined) => void;
}

export class WorkerPool implements Pool<WebRunner> {
  #idle: WebRunner[] = [];

  constructor(private readonly script: string) {}

  /** Starts workers ahead of their work, since each takes a moment to load. */
  warmUp(count: number): void {
    while (this.#idle.length < count) this.#idle.push(new WebRunner(this.script));
  }

  take(): WebRunner {
    this.#idle = this.#idle.filter((runner) => runner.alive);
    return this.#idle.pop() ?? new WebRunner(this.script);
  }

  giveBack(runner: WebRunner): void {
    const mayBeLarge = performance.now() - runner.startedAt > LONGEST_KEPT_MILLISECONDS;
    if (mayBeLarge || this.#idle.length >= MOST_WORKERS) runner.kill(stoppedBy("cancelled"));
    if (runner.alive) this.#idle.push(runner);
  }

  // Both need the workers' sizes.
  dropLargeThreads(): void {}
  guard(): () => void {
    return () => {};
  }

  async run<Input, Output>(kind: string, input: Input, options: JobOptions<Output> = {}): Promise<JobOutcome<Output>> {
    const { settled, progress } = await superviseJob(kind, input, {
      ...options,
      pool: this,
      width: Math.min(navigator.hardwareConcurrency, MOST_WORKERS),
      forceFanOut: false,
      memoryMegabytes: LIMIT_MEGABYTES,
      onProgress: (stage, partial) => options.onProgress?.(stage, partial as Output | undefined),
    });
    return toJobOutcome(settled, progress);
  }
}
