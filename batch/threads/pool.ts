import { builtFile } from "../built-file.ts";
import { stoppedBy } from "../outcome.ts";
import { guardMemory } from "./memory-guard.ts";
import type { Pool } from "./protocol.ts";
import { Thread } from "./thread.ts";

/** WebAssembly memory never shrinks, so a thread that has grown past this share of its limit is not kept. */
const KEPT_SHARE = 1 / 8;
/** A larger thread is ended when its job ends. Until then it may hold what its next task needs, such as a trace. */
const MOST_KEPT_MEGABYTES = 256;

/** Idle threads, kept for their loaded and compiled code. They do not keep the process alive. */
export class ThreadPool implements Pool<Thread> {
  readonly guard = guardMemory;
  #idle: Thread[] = [];

  constructor(private readonly script: URL) {}

  take(limitMegabytes: number): Thread {
    for (let thread = this.#idle.pop(); thread; thread = this.#idle.pop()) {
      if (thread.alive && thread.limitMegabytes === limitMegabytes) return thread;
      thread.kill(stoppedBy("cancelled"));
    }
    return new Thread(this.script, limitMegabytes);
  }

  giveBack(thread: Thread): void {
    if (thread.megabytes > thread.limitMegabytes * KEPT_SHARE) thread.kill(stoppedBy("cancelled"));
    if (thread.alive) this.#idle.push(thread);
  }

  dropLargeThreads(): void {
    for (const thread of this.#idle) if (thread.megabytes > MOST_KEPT_MEGABYTES) thread.kill(stoppedBy("cancelled"));
    this.#idle = this.#idle.filter((thread) => thread.alive);
  }

  warmUp(limitMegabytes: number, count = 1): void {
    const threads = Array.from({ length: count }, () => this.take(limitMegabytes));
    for (const thread of threads.reverse()) this.giveBack(thread);
  }
}

export const sharedPool = new ThreadPool(builtFile("worker.cjs"));
