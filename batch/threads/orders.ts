import type { Job, Task } from "../../engine/executor.ts";
import type { Registry } from "../../engine/pipeline/registry.ts";
import { type Reply, type Settled, toFailure } from "../outcome.ts";
import { type Attempt, jobExecutor, type PassOn } from "./job-executor.ts";
import type { FromThread, Order, ToThread } from "./protocol.ts";

/** What a worker thread of Node and a Web Worker each do in their own way. */
export interface Host {
  readonly send: (message: FromThread) => void;
  readonly attempt: Attempt;
  readonly limitMegabytes: number;
  /** The job is about to wait for other threads. */
  readonly beforeWaiting?: () => void;
  readonly beforeEnd?: () => void;
}

/** The handler of a thread's messages. It runs one order at a time. */
export function takeOrders(registry: Registry, host: Host): (message: ToThread) => void {
  const { send } = host;
  const awaited = new Map<number, (reply: Reply) => void>();
  let calls = 0;

  const passOn: PassOn = (call) => {
    if (awaited.size === 0 || call.type === "race") host.beforeWaiting?.();
    const id = ++calls;
    const reply = new Promise<Reply>((resolve) => awaited.set(id, resolve));
    send({ type: "call", id, call });
    return { reply, cancel: () => send({ type: "cancel", id }) };
  };

  async function carryOut(order: Order): Promise<unknown> {
    if (!Object.hasOwn(registry, order.kind))
      throw new Error(`no task or job of the kind "${order.kind}" is registered`);
    const work = await registry[order.kind]();
    if (order.type === "task") return (work as Task<unknown, unknown>).run(order.input);
    const meanwhile = ({ kind }: { kind: string }, input: unknown) => send({ type: "meanwhile", kind, input });
    return (work as Job<unknown, unknown>).run(order.input, {
      executor: jobExecutor(order, host.limitMegabytes, host.attempt, passOn),
      progress: (stage, partial) => send({ type: "progress", stage, partial }),
      ...(!order.isReplay && { meanwhile }),
    });
  }

  function end(settled: Settled): void {
    host.beforeEnd?.();
    send({ type: "end", settled });
  }

  return (message) => {
    if (message.type === "reply") {
      awaited.get(message.id)?.(message.settled);
      awaited.delete(message.id);
      return;
    }
    carryOut(message)
      .then((value) => end({ value }))
      .catch((error) => end({ failure: toFailure(error) }));
  };
}
