import { fault, type Settled } from "../outcome.ts";
import type { StoredCall } from "./calls.ts";
import type { Invocation } from "./invocation.ts";
import { type JobSpec, recordOf, writeRecord } from "./job-record.ts";
import { keys } from "./keys.ts";
import { writeLedger } from "./ledger.ts";
import { type Message, type MessageOf, parseMessage } from "./messages.ts";
import { type RunState, readState, stopRun, wakeRun } from "./run-state.ts";
import { endTask } from "./run-task.ts";
import { RefusedError } from "./services.ts";

/** A tick that has died this often in a row is not the victim of an outage, and must not circle for ever. */
const MOST_REVIVALS = 20;

/** Why a message failed, where that was no outage. */
interface FailureNote {
  readonly reason: string;
  /** AWS refused a request, so the stack is at fault and not the model. */
  readonly isRefusal: boolean;
}

export async function noteFailure({ cloud, messageId }: Invocation, error: unknown): Promise<void> {
  const reason = error instanceof Error ? error.message : String(error);
  await cloud.write<FailureNote>(keys.failure(messageId), { reason, isRefusal: error instanceof RefusedError });
}

function parseOrNull(body: string): Message | null {
  try {
    return parseMessage(body);
  } catch {
    return null;
  }
}

/** Gives the message's work a result, so that what waits for it can end. */
async function endAs(
  invocation: Invocation,
  message: MessageOf<"task" | "job" | "replay">,
  state: RunState,
  settled: Settled,
) {
  const { cloud } = invocation;
  if (message.type === "task") {
    const call = await cloud.read<StoredCall>(keys.call(message));
    if (call && message.index < call.kinds.length)
      await endTask(cloud, message, call, { settled, seconds: 0, invocation: invocation.id });
  } else if (message.job < state.settings.total) {
    const started = cloud.clock.now();
    // The stored job may be the very thing that cannot be read.
    const spec = await cloud
      .read<JobSpec>(keys.spec({ run: state.settings.jobsOf, job: message.job }))
      .catch(() => null);
    const end = { settled, progress: { stage: null }, seconds: 0, tasks: [] };
    const record = recordOf(invocation, state.settings, spec?.id ?? `job-${message.job}`, end);
    await writeLedger(invocation, message.run, await writeRecord(cloud, message, record), started);
  }
}

/**
 * Keeps a message that failed every delivery. Its model fails only if a note says that the message itself is at fault.
 * Without a note it met an outage or was throttled, and the watchdog will send its work again.
 */
export async function handleDeadLetter(invocation: Invocation, body: string): Promise<void> {
  const { cloud, messageId } = invocation;
  const note = await cloud.read<FailureNote>(keys.failure(messageId));
  await cloud.write(keys.deadLetter(messageId), { body, reason: note?.reason ?? null });
  const message = parseOrNull(body);
  const state = message && (await readState(cloud, message.run));
  if (!message || !state || message.type === "compare" || (message.type === "tick" && message.hop < state.hop)) return;

  if (message.type === "tick" && !note) {
    // The ticks are the watchdog, so nothing else would send this one again.
    const revivals = (message.revivals ?? 0) + 1;
    if (revivals <= MOST_REVIVALS) return cloud.send("coordinator", [{ ...message, revivals }]);
  }
  if (state.status !== "running") return;
  if (message.type === "tick" || note?.isRefusal) {
    await stopRun(cloud, message.run, "interrupted");
    // A regression run reports its end in a tick.
    if (state.settings.baseline !== null) await wakeRun(cloud, message.run);
  } else if (note) {
    const where = keys.deadLetter(messageId);
    await endAs(
      invocation,
      message,
      state,
      fault(`a ${message.type} message failed on every delivery (${note.reason}); see ${where}`),
    );
  }
}
