import { fault, limitOf, type Settled } from "../outcome.ts";
import { ATTEMPTS_BEFORE_HANDING_ON } from "./attempt-job.ts";
import { assemble, finishedTasks, isDecisive, readTaskInput, type StoredCall, type TaskResult } from "./calls.ts";
import type { Cloud } from "./cloud.ts";
import { type Invocation, limitsWithin } from "./invocation.ts";
import { keys } from "./keys.ts";
import { Lease } from "./lease.ts";
import type { MessageOf } from "./messages.ts";
import type { RunSettings } from "./run-state.ts";
import { whileWanted } from "./watch.ts";

const MOST_ATTEMPTS = 5;

type TaskMessage = MessageOf<"task">;

function wake(cloud: Cloud, { run, job, hop }: TaskMessage): Promise<void> {
  return cloud.send("coordinator", [{ type: "replay", run, job, hop: hop + 1, resend: false }]);
}

/** Each task lists after it has written, so the last one sees them all, and the job is replayed once for a call. */
export async function endTask(cloud: Cloud, message: TaskMessage, call: StoredCall, result: TaskResult): Promise<void> {
  const standing = await cloud.writeOnce(keys.taskResults(message) + message.index, result);
  const finished = await finishedTasks(cloud, message);
  if (finished.length < call.kinds.length && !isDecisive(call, standing)) return;
  if (await assemble(cloud, message, call, finished)) await wake(cloud, message);
}

/** Null if the task should go to the large worker. */
async function compute(
  invocation: Invocation,
  message: TaskMessage,
  settings: RunSettings,
  call: StoredCall,
  lease: Lease,
): Promise<Settled | null> {
  const { cloud, queue } = invocation;
  const canHandOn = queue === "tasks";
  if (canHandOn && lease.attempt > ATTEMPTS_BEFORE_HANDING_ON) return null;
  if (lease.attempt > MOST_ATTEMPTS)
    return fault(`${MOST_ATTEMPTS} workers died on the task "${call.kinds[message.index]}"`);
  const input = await readTaskInput(cloud, message, call, message.index);
  const limits = limitsWithin(invocation, call.timeoutSeconds, settings.memoryMegabytes);
  const isUnanswered = async () => {
    await lease.renew();
    return (await cloud.read(keys.answer(message))) === null;
  };
  const settled = await whileWanted(invocation, message.run, isUnanswered, (signal) =>
    invocation.compute.task(call.kinds[message.index], input, { ...limits, signal }),
  );
  const limit = limitOf(settled);
  const isCutShort =
    (limit === "time" && limits.timeoutSeconds !== call.timeoutSeconds) ||
    (limit === "memory" && limits.memoryMegabytes !== settings.memoryMegabytes);
  return canHandOn && isCutShort ? null : settled;
}

export async function runTask(invocation: Invocation, message: TaskMessage, settings: RunSettings): Promise<void> {
  const { cloud } = invocation;
  if (await cloud.read(keys.answer(message))) {
    // The last delivery may have died between the answer and its wake-up.
    if (invocation.isRedelivery) await wake(cloud, message);
    return;
  }
  const call = await cloud.readExisting<StoredCall>(keys.call(message));
  const earlier = await cloud.read<TaskResult>(keys.taskResults(message) + message.index);
  if (earlier) return endTask(cloud, message, call, earlier);

  const lease = await Lease.take(invocation, keys.taskLease(message, message.index, invocation.queue));
  if (lease === "busy") return;
  if (lease === "handed-on") return cloud.send("largeTasks", [message]);
  const started = cloud.clock.now();
  const settled = await compute(invocation, message, settings, call, lease);
  if (settled === null) {
    await lease.handOn();
    return cloud.send("largeTasks", [message]);
  }
  if (limitOf(settled) === "cancelled") return lease.release();
  return endTask(cloud, message, call, { settled, seconds: cloud.clock.now() - started, invocation: invocation.id });
}
