import { attemptJob } from "./attempt-job.ts";
import type { Invocation } from "./invocation.ts";
import { type JobNews, writeLedger } from "./ledger.ts";
import type { Message } from "./messages.ts";
import { replay } from "./replay.ts";
import { readState } from "./run-state.ts";
import { runTask } from "./run-task.ts";
import { tick } from "./tick.ts";

/** Does what a message asks. If this throws, the message comes back. */
export async function handleMessage(invocation: Invocation, message: Message): Promise<void> {
  if (message.type === "tick") return tick(invocation, message);
  const started = invocation.cloud.clock.now();
  const state = await readState(invocation.cloud, message.run);
  if (state?.status !== "running") return;

  let news: JobNews | null = null;
  if (message.type === "job") news = await attemptJob(invocation, message, state.settings);
  else if (message.type === "replay") news = await replay(invocation, message, state);
  else await runTask(invocation, message, state.settings);
  await writeLedger(invocation, message.run, news ?? { job: message.job, tasks: 0, hasEnded: false }, started);
}
