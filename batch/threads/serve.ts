import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { setKernelMemoryLimit } from "../../engine/algebra/kernel/memory.ts";
import type { Registry } from "../../engine/pipeline/registry.ts";
import { attempt } from "./attempt.ts";
import { checkpoint, reportSize, shedGarbage, withoutCheckpoints } from "./checkpoint.ts";
import { takeOrders } from "./orders.ts";
import { CHECKPOINT, INTERRUPTED, type Loaded, type ThreadData } from "./protocol.ts";

/** The body of a worker thread. */
export function serve(registry: Registry): void {
  const port = parentPort as MessagePort;
  const data: ThreadData = workerData;
  setKernelMemoryLimit(data.limitMegabytes * 2 ** 20);
  Object.assign(globalThis, { [CHECKPOINT]: () => checkpoint(data) });
  Atomics.store(data.cells, INTERRUPTED, 0);
  const onMessage = takeOrders(registry, {
    send: (message) => port.postMessage(message),
    attempt: (work, milliseconds) => withoutCheckpoints(data, () => attempt(work, milliseconds)),
    limitMegabytes: data.limitMegabytes,
    beforeWaiting: () => shedGarbage(data),
    beforeEnd: () => reportSize(data),
  });
  port.on("message", onMessage);
  port.postMessage({ type: "loaded" } satisfies Loaded);
}
