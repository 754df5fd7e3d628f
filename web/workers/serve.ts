import { takeOrders } from "../../batch/threads/orders.ts";
import { setKernelMemoryLimit } from "../../engine/algebra/kernel/memory.ts";
import type { Registry } from "../../engine/pipeline/registry.ts";
import { LIMIT_MEGABYTES } from "./limits.ts";

/** The body of a Web Worker. */
export function serve(registry: Registry): void {
  setKernelMemoryLimit(LIMIT_MEGABYTES * 2 ** 20);
  const take = takeOrders(registry, {
    send: (message) => postMessage(message),
    // A worker cannot interrupt itself, so whatever may have to be stopped goes to another.
    attempt: () => undefined,
    limitMegabytes: LIMIT_MEGABYTES,
  });
  addEventListener("message", ({ data }) => take(data));
}
