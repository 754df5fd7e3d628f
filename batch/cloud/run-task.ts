import { fault, limitOf } from "../outcome.ts";
import {
  assemble,
  finishedTasks,
  isDecisive,
  readTaskInput,
  type StoredCall,
  type TaskResult,
  wakeJob,
} from "./calls.ts";
import type { Cloud } from "./cloud.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { keys } from "./keys.ts";
import { Lease, MOST_DEATHS } from "./lease.ts";
import type { MessageOf } from "./messages.ts";
import type { RunSettings } from "./run-state.ts";
import { whileWanted } from "./watch.ts";

type TaskMessage = MessageOf<"task">;

/** Each task lists after it has written, so the last one sees them all, and the job is replayed once for a call. */
export async function endTask(cloud: Cloud, message: TaskMessage, call: StoredCall, result: TaskResult): Promise<void> {
  const standing = await cloud.writeOnce(keys.taskResults(message) + message.index, result);
  const finished = await finishedTasks(cloud, message);
  if (finished.length < call.kinds.length && !isDecisive(call, standing)) return;
  if (await assemble(cloud, message, call, finished)) await wakeJob(cloud, message, message.hop);
}

async function compute(
  invocation: Invocation,
  message: TaskMessage,
  settings: RunSettings,
  call: StoredCall,
  lease: Lease,
) {
  const { cloud } = invocation;
  const kind = call.kinds[message.index];
  const end = (settled: TaskResult["settled"], seconds: number) =>
    endTask(cloud, message, call, { settled, seconds, invocation: invocation.id });
  if (lease.isHopeless) return end(fault(`${MOST_DEATHS} workers died on the task "${kind}"`), 0);
  const stored = await readTaskInput(cloud, message, call, message.index);
  if (stored === null) {
    // Objects expire one by one. Once the call is gone too, the next replay stores all of it again.
    await Promise.all([cloud.remove([keys.call(message)]), lease.release()]);
    return wakeJob(cloud, message, message.hop);
  }
  const asked = { timeoutSeconds: call.timeoutSeconds, memoryMegabytes: settings.memoryMegabytes };
  const limits = limitsWithin(invocation, asked.timeoutSeconds, asked.memoryMegabytes);
  const isUnanswered = async () => {
    await lease.renew();
    return (await cloud.read(keys.answer(message))) === null;
  };
  const started = cloud.clock.now();
  const { output: settled, endedAt } = await whileWanted(invocation, message.run, isUnanswered, (signal) =>
    invocation.compute.task(kind, stored.input, { ...limits, signal }),
  );
  if (await lease.handOnIfCutShort(settled, limits, asked)) return cloud.send("largeTasks", [message]);
  return limitOf(settled) === "cancelled" ? lease.release() : end(settled, endedAt - started);
}

export async function runTask(invocation: Invocation, message: TaskMessage, settings: RunSettings): Promise<void> {
  const { cloud, deliveries, queue } = invocation;
  if (await cloud.read(keys.answer(message))) {
    // The last delivery may have died between the answer and its wake-up.
    if (deliveries > 1) await wakeJob(cloud, message, message.hop);
    return;
  }
  const call = await cloud.read<StoredCall>(keys.call(message));
  // It has expired, and whoever noticed that first, or else the watchdog, has the job replayed.
  if (call === null) return;
  const earlier = await cloud.read<TaskResult>(keys.taskResults(message) + message.index);
  if (earlier) return endTask(cloud, message, call, earlier);

  const lease = await Lease.take(invocation, message, keys.taskLease(message, message.index, queue));
  if (lease === "handed-on") await cloud.send("largeTasks", [message]);
  else if (lease !== "busy") await compute(invocation, message, settings, call, lease);
}
