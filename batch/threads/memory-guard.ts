import { totalmem } from "node:os";
import { stoppedBy } from "../outcome.ts";
import { canInterrupt } from "./interrupt.ts";
import type { Thread } from "./thread.ts";

/** A thread fills at most about 100 MB in this time. */
const CHECK_MILLISECONDS = 20;

const toMegabytes = (bytes: number) => Math.floor(bytes / 2 ** 20);

export function defaultMemoryMegabytes(): number {
  return toMegabytes(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2);
}

/**
 * Ends the largest thread whenever all together pass the limit. V8's own limit would cover one thread's heap, and
 * neither typed arrays nor WebAssembly. Returns the function that ends the watch.
 */
export function guardMemory(limitMegabytes: number, threads: () => readonly Thread[]): () => void {
  let before: number | undefined;
  const timer = setInterval(() => {
    // The process's size is cheap to read and bounds the job's, so small jobs are never interrupted.
    const resident = toMegabytes(process.memoryUsage.rss());
    before ??= resident;
    if (resident < limitMegabytes / 2) return;
    const living = threads().filter((thread) => thread.alive);
    const used = canInterrupt() ? living.reduce((sum, thread) => sum + thread.megabytes, 0) : resident - before;
    const largest = living.toSorted((a, b) => a.megabytes - b.megabytes).at(-1);
    if (resident > limitMegabytes && used > limitMegabytes) largest?.kill(stoppedBy("memory"));
    for (const thread of living) thread.measure();
  }, CHECK_MILLISECONDS);
  return () => clearInterval(timer);
}
