import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { setKernelMemoryLimit } from "../../engine/algebra/kernel/memory.ts";
import type { Job, Task } from "../../engine/executor.ts";
import type { Registry } from "../../engine/pipeline/registry.ts";
import { type Settled, toFailure } from "../outcome.ts";
import { checkpoint, reportSize, shedGarbage } from "./checkpoint.ts";
import { jobExecutor } from "./job-executor.ts";
import {
  type Call,
  CHECKPOINT,
  type FromThread,
  INTERRUPTED,
  type Order,
  type ThreadData,
  type ToThread,
} from "./protocol.ts";

/** The body of a worker thread: runs one order at a time. */
export function serve(registry: Registry): void {
  const port = parentPort as MessagePort;
  const data: ThreadData = workerData;
  const send = (message: FromThread) => port.postMessage(message);
  const awaited = new Map<number, (settled: Settled) => void>();
  let calls = 0;

  function passOn(call: Call): Promise<Settled> {
    if (awaited.size === 0) shedGarbage(data);
    return new Promise((resolve) => {
      awaited.set(++calls, resolve);
      send({ type: "call", id: calls, call });
    });
  }

  async function carryOut(order: Order): Promise<unknown> {
    if (!Object.hasOwn(registry, order.kind))
      throw new Error(`no task or job of the kind "${order.kind}" is registered`);
    const work = await registry[order.kind]();
    if (order.type === "task") return (work as Task<unknown, unknown>).run(order.input);
    return (work as Job<unknown, unknown>).run(order.input, {
      executor: jobExecutor(order, data.limitMegabytes, passOn),
      progress: (stage, partial) => send({ type: "progress", stage, partial }),
    });
  }

  function end(settled: Settled): void {
    reportSize(data);
    send({ type: "end", settled });
  }

  setKernelMemoryLimit(data.limitMegabytes * 2 ** 20);
  Object.assign(globalThis, { [CHECKPOINT]: () => checkpoint(data) });
  Atomics.store(data.cells, INTERRUPTED, 0);
  port.on("message", (message: ToThread) => {
    if (message.type === "reply") {
      awaited.get(message.id)?.(message.settled);
      awaited.delete(message.id);
      return;
    }
    carryOut(message)
      .then((value) => end({ value }))
      .catch((error) => end({ failure: toFailure(error) }));
  });
}
