import { attemptJob } from "./attempt-job.ts";
import { compareMore } from "./comparison.ts";
import type { Invocation } from "./invocation.ts";
import { type JobNews, writeLedger } from "./ledger.ts";
import type { Message } from "./messages.ts";
import { replay } from "./replay.ts";
import { isUnwatched, readState } from "./run-state.ts";
import { runTask } from "./run-task.ts";
import { tick } from "./tick.ts";

/** Does what a message asks. */
export async function handleMessage(invocation: Invocation, message: Message): Promise<void> {
  const { cloud, queue } = invocation;
  if (message.type === "tick") return tick(invocation, message);
  // Release 0.1.0 replayed in the coordinator, and its messages may outlast a deployment.
  if (queue === "coordinator") return cloud.send("tasks", [message]);
  const started = cloud.clock.now();
  const state = await readState(cloud, message.run);
  if (state === null) return;

  let news: JobNews | null = null;
  if (message.type === "compare") await compareMore(invocation, message, state);
  else if (state.status !== "running" || isUnwatched(state, invocation)) return;
  else if (message.type === "job") news = await attemptJob(invocation, message, state.settings);
  else if (message.type === "replay") news = await replay(invocation, message, state);
  else await runTask(invocation, message, state.settings);
  await writeLedger(invocation, message.run, news, started);
}
