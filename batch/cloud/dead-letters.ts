import { fault } from "../outcome.ts";
import type { StoredCall } from "./calls.ts";
import type { Invocation } from "./invocation.ts";
import { type JobSpec, recordOf, writeRecord } from "./job-record.ts";
import { keys } from "./keys.ts";
import { Lease } from "./lease.ts";
import { writeLedger } from "./ledger.ts";
import { type Message, parseMessage } from "./messages.ts";
import { readState, stopRun, wakeRun } from "./run-state.ts";
import { endTask } from "./run-task.ts";

function parseOrNull(body: string): Message | null {
  try {
    return parseMessage(body);
  } catch {
    return null;
  }
}

/** Keeps a message that failed every delivery, and turns its work into a result, so that joins complete. */
export async function handleDeadLetter(invocation: Invocation, body: string): Promise<void> {
  const { cloud, messageId } = invocation;
  const started = cloud.clock.now();
  await cloud.write(keys.deadLetter(messageId), { body });
  const message = parseOrNull(body);
  const state = message && (await readState(cloud, message.run));
  if (!message || state?.status !== "running") return;
  const settled = fault(`a ${message.type} message failed on every delivery; see ${keys.deadLetter(messageId)}`);

  if (message.type === "tick") {
    if (message.hop < state.hop) return;
    await stopRun(cloud, message.run, "interrupted");
    // A regression run reports its end in a tick.
    if (state.settings.baseline !== null) await wakeRun(cloud, message.run);
  } else if (message.type === "task") {
    // Another copy of the message may have fared better.
    const isHeld = await Lease.isHeld(invocation, keys.taskLease(message, message.index, "tasks"));
    if (isHeld || (await Lease.isHeld(invocation, keys.taskLease(message, message.index, "largeTasks")))) return;
    const call = await cloud.read<StoredCall>(keys.call(message));
    if (call && message.index < call.kinds.length)
      await endTask(cloud, message, call, { settled, seconds: 0, invocation: invocation.id });
  } else if (message.job < state.settings.total && !(await Lease.isHeld(invocation, keys.jobLease(message)))) {
    // The stored job may be the very thing that cannot be read.
    const spec = await cloud
      .read<JobSpec>(keys.spec({ run: state.settings.jobsOf, job: message.job }))
      .catch(() => null);
    const end = { settled, progress: { stage: null }, seconds: 0, tasks: [] };
    const news = await writeRecord(cloud, message, recordOf(state.settings, spec?.id ?? `job-${message.job}`, end));
    await writeLedger(invocation, message.run, news, started);
  }
}
