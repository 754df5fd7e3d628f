// Starts worker threads. It imports next to nothing, so that the command can start one before the rest of it loads.
import { totalmem } from "node:os";
import type { Worker } from "node:worker_threads";
import { CELLS, INTERRUPTED, type ThreadData } from "./protocol.ts";

/** Expression graphs and recursive algebra go deeper than Node's default of 4 MB allows. */
const STACK_MEGABYTES = 64;
/** V8 aborts the process if one large allocation crosses its own limit. With room for the largest, the guard comes first. */
const HEADROOM_MEGABYTES = 1280;

export interface Booted extends ThreadData {
  readonly worker: Worker;
}

/** Each bundle has its own copy of this module, so the early thread waits in a global. */
const shelf = globalThis as { hypercircleEarlyThread?: Booted & { readonly script: string } };

export const toMegabytes = (bytes: number) => Math.floor(bytes / 2 ** 20);

export function defaultMemoryMegabytes(): number {
  return toMegabytes(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2);
}

export function boot(script: URL, limitMegabytes: number): Booted {
  const early = shelf.hypercircleEarlyThread;
  if (early?.script === script.href && early.limitMegabytes === limitMegabytes) {
    shelf.hypercircleEarlyThread = undefined;
    return early;
  }
  const cells = new Int32Array(new SharedArrayBuffer(CELLS * Int32Array.BYTES_PER_ELEMENT));
  cells[INTERRUPTED] = 1;
  // Loading the module takes milliseconds, and a small model needs no thread.
  const worker = new (process.getBuiltinModule("node:worker_threads").Worker)(script, {
    workerData: { cells, limitMegabytes } satisfies ThreadData,
    // The host's flags, such as --input-type or a loader, are not meant for a bundle.
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: limitMegabytes + HEADROOM_MEGABYTES, stackSizeMb: STACK_MEGABYTES },
  });
  return { worker, cells, limitMegabytes };
}

export function bootEarly(script: URL): void {
  shelf.hypercircleEarlyThread = { ...boot(script, defaultMemoryMegabytes()), script: script.href };
}

/** Someone must take it before the event loop turns, or its errors would go unheard. */
export function hasEarlyThread(): boolean {
  return shelf.hypercircleEarlyThread !== undefined;
}
