import { availableParallelism } from "node:os";
import { stoppedBy } from "../outcome.ts";
import { toMegabytes } from "./boot.ts";
import { canInterrupt } from "./interrupt.ts";
import { MEGABYTES_PER_MILLISECOND } from "./protocol.ts";
import type { Thread } from "./thread.ts";

/** A thread fills at most about 100 MB in this time. */
const CHECK_MILLISECONDS = 20;
const LONGEST_REST_MILLISECONDS = 1000;

/** Each check takes a core from a busy thread. So the next waits for as long as all cores would need to fill the room. */
function restBeforeFilling(megabytes: number): number {
  const milliseconds = megabytes / (MEGABYTES_PER_MILLISECOND * availableParallelism());
  return Math.min(Math.max(milliseconds, CHECK_MILLISECONDS), LONGEST_REST_MILLISECONDS);
}

/**
 * Ends the largest working thread whenever all together pass the limit. So a job that waits for a race outlives its
 * contenders. V8's own limit would cover one thread's heap, and neither typed arrays nor WebAssembly.
 */
export function guardMemory(limitMegabytes: number, own: Thread, working: () => readonly Thread[]): () => void {
  let ended: Thread | undefined;
  let before: number | undefined;
  let timer = setTimeout(check, CHECK_MILLISECONDS);

  function check(): void {
    // The process's size is cheap to read and bounds the job's, so small jobs are never interrupted.
    const resident = toMegabytes(process.memoryUsage.rss());
    before ??= resident;
    const room = limitMegabytes / 2 - resident;
    timer = setTimeout(check, restBeforeFilling(room));
    if (room > 0) return;
    const living = [...new Set([own, ...working()])].filter((thread) => thread.alive);
    const used = canInterrupt() ? living.reduce((sum, thread) => sum + thread.megabytes, 0) : resident - before;
    // The process's size still counts an ended thread until it has exited, and the others must not pay for that.
    const isStale = !canInterrupt() && ended?.hasExited === false;
    if (resident > limitMegabytes && used > limitMegabytes && !isStale) {
      const candidates = working().filter((thread) => thread.alive);
      ended = candidates.sort((a, b) => a.megabytes - b.megabytes).at(-1) ?? own;
      ended.kill(stoppedBy("memory"));
    }
    for (const thread of living) thread.measure();
  }
  return () => clearTimeout(timer);
}
