import type { Worker } from "node:worker_threads";
import { fault, type Reply, type Settled, toFailure } from "../outcome.ts";
import { boot } from "./boot.ts";
import { withDefaultCompiler } from "./compiler.ts";
import { interrupt } from "./interrupt.ts";
import {
  CLOSED,
  type FromThread,
  GATE,
  IN_SLICE,
  INTERRUPTED,
  type Loaded,
  MEGABYTES,
  OPEN,
  type Order,
  type Report,
  type Runner,
} from "./protocol.ts";

/** A request to terminate is lost if it arrives during a checkpoint. So it is sent between checkpoints, repeatedly. */
const TERMINATE_AGAIN_MILLISECONDS = 10;
/** A checkpoint that has not ended by then is taken to have been cut short. */
const CHECKPOINT_MILLISECONDS = 10_000;

const everInterrupted = new Set<Thread>();

// At exit Node asks each thread to terminate just once, and would wait for ever for one that is in a checkpoint.
process.on("exit", () => {
  for (const thread of everInterrupted) thread.leaveCheckpoint();
});

/** A worker thread as its supervisor sees it. It can be paused, measured and ended at any instruction. */
export class Thread implements Runner {
  alive = true;
  hasExited = false;
  readonly #cells: Int32Array;
  readonly #worker: Worker;
  #interruptedAt = performance.now();
  #terminating: NodeJS.Timeout | undefined;
  #current: { readonly end: (settled: Settled) => void; readonly onReport?: (report: Report) => void } | undefined;

  constructor(
    script: URL,
    readonly limitMegabytes: number,
  ) {
    const endBoot = withDefaultCompiler();
    const { worker, cells } = boot(script, limitMegabytes);
    this.#worker = worker;
    this.#cells = cells;
    // Each call of terminate() adds a listener.
    this.#worker.setMaxListeners(0);
    this.#worker.on("message", (message: FromThread | Loaded) => {
      if (message.type === "loaded") endBoot();
      else if (message.type === "end") this.#end(message.settled);
      else this.#current?.onReport?.(message);
    });
    this.#worker.on("error", (error) => this.kill({ failure: toFailure(error) }));
    this.#worker.on("exit", (code) => {
      this.kill(fault(`a worker thread ended with status ${code}`));
      this.hasExited = true;
      endBoot();
      clearInterval(this.#terminating);
      everInterrupted.delete(this);
    });
    this.#worker.unref();
  }

  /** Its heap, typed arrays and WebAssembly memory, as of its last checkpoint. */
  get megabytes(): number {
    return Atomics.load(this.#cells, MEGABYTES);
  }

  run(order: Order, onReport?: (report: Report) => void): Promise<Settled> {
    return new Promise((end) => {
      this.#current = { end, onReport };
      this.#worker.ref();
      try {
        this.#worker.postMessage(order);
      } catch (error) {
        this.#end({ failure: toFailure(error) });
      }
    });
  }

  reply(id: number, settled: Reply): void {
    this.#worker.postMessage({ type: "reply", id, settled });
  }

  /** A paused thread cannot grow, and so needs no measuring. Nor does a slice, which is too short to pass the limit. */
  measure(): void {
    if (Atomics.load(this.#cells, GATE) === OPEN) this.#interrupt();
  }

  pause(): void {
    Atomics.store(this.#cells, GATE, CLOSED);
    this.#interrupt();
  }

  resume(): void {
    Atomics.store(this.#cells, GATE, OPEN);
    Atomics.notify(this.#cells, GATE);
  }

  kill(settled: Settled): void {
    if (!this.alive) return;
    this.alive = false;
    this.#end(settled);
    const terminate = () => {
      if (!everInterrupted.has(this) || !this.#isInCheckpoint()) void this.#worker.terminate();
    };
    terminate();
    this.#terminating = setInterval(terminate, TERMINATE_AGAIN_MILLISECONDS).unref();
  }

  /** Blocks until the thread can be terminated. */
  leaveCheckpoint(): void {
    this.resume();
    Atomics.wait(this.#cells, INTERRUPTED, 1, CHECKPOINT_MILLISECONDS);
  }

  #isInCheckpoint(): boolean {
    const isRecent = performance.now() - this.#interruptedAt < CHECKPOINT_MILLISECONDS;
    return isRecent && Atomics.load(this.#cells, INTERRUPTED) === 1;
  }

  #interrupt(): void {
    if (!this.alive || this.#isInCheckpoint()) return;
    Atomics.store(this.#cells, INTERRUPTED, 1);
    this.#interruptedAt = performance.now();
    if (Atomics.load(this.#cells, IN_SLICE) === 0 && interrupt(this.#worker.threadId)) everInterrupted.add(this);
    else Atomics.store(this.#cells, INTERRUPTED, 0);
  }

  #end(settled: Settled): void {
    const current = this.#current;
    this.#current = undefined;
    this.resume();
    this.#worker.unref();
    current?.end(settled);
  }
}
