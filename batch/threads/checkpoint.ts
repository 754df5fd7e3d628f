import { CLOSED, GATE, IN_SLICE, INTERRUPTED, MEGABYTES, type ThreadData } from "./protocol.ts";

/** A thread with more than this share of its limit alive would spend its time collecting garbage. */
const LIVE_SHARE = 0.9;
/** Below this share of the limit, garbage is not worth the time of a collection. */
const SHED_SHARE = 1 / 4;
/** A checkpoint that has not come by then never will. */
const DELIVERY_MILLISECONDS = 1000;

let collect: (() => void) | undefined;

function collectGarbage(): void {
  if (!collect) {
    const { setFlagsFromString } = process.getBuiltinModule("node:v8");
    setFlagsFromString("--expose-gc");
    collect = process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
  }
  collect();
}

function usedMegabytes(): number {
  // `external` counts typed arrays and WebAssembly memories.
  const { heapUsed, external } = process.memoryUsage();
  return Math.ceil((heapUsed + external) / 2 ** 20);
}

/** Tells the supervisor this thread's size. */
export function reportSize({ cells }: ThreadData, megabytes = usedMegabytes()): void {
  Atomics.store(cells, MEGABYTES, megabytes);
}

/** For a thread that is about to wait for others: what it no longer holds should not count against them. */
export function shedGarbage(data: ThreadData): void {
  if (usedMegabytes() > data.limitMegabytes * SHED_SHARE) {
    collectGarbage();
    // The arrays that one collection finds dead are freed in the background, and the next waits for that.
    collectGarbage();
  }
  reportSize(data);
}

/**
 * A slice's timeout is lost if it comes during a checkpoint. The thread raises its flag and then looks at the
 * supervisor's, and the supervisor does the reverse. So one of them always sees the other, and gives way.
 */
export function withoutCheckpoints<Result>({ cells }: ThreadData, slice: () => Result): Result {
  Atomics.store(cells, IN_SLICE, 1);
  // A checkpoint that was asked for runs in this loop.
  const patience = performance.now() + DELIVERY_MILLISECONDS;
  while (Atomics.load(cells, INTERRUPTED) === 1 && performance.now() < patience);
  try {
    return slice();
  } finally {
    Atomics.store(cells, IN_SLICE, 0);
  }
}

let isWaiting = false;

/** What a thread does when it is interrupted: it reports its size, and waits for its turn. */
export function checkpoint(data: ThreadData): void {
  let megabytes = usedMegabytes();
  if (megabytes > data.limitMegabytes) {
    collectGarbage();
    if (usedMegabytes() < data.limitMegabytes * LIVE_SHARE) megabytes = usedMegabytes();
  }
  reportSize(data, megabytes);
  // A wait inside a wait links the thread twice in V8's list of waiters, and the next notify never returns.
  if (isWaiting) return;
  isWaiting = true;
  while (Atomics.load(data.cells, GATE) === CLOSED) Atomics.wait(data.cells, GATE, CLOSED);
  isWaiting = false;
  Atomics.store(data.cells, INTERRUPTED, 0);
  Atomics.notify(data.cells, INTERRUPTED);
}
