import { addUsage } from "../usage.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";
import { type LedgerEntry, readLedger, usageSoFar } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import { reportRegression } from "./regression.ts";
import { type OpenJob, type RunState, type RunStatus, tasksSpent } from "./run-state.ts";

const BUSY_DELAY_SECONDS = 1;
const IDLE_DELAY_SECONDS = 5;
/** A job that is only slow is sent again less and less often, up to this many watchdog periods apart. */
const LONGEST_BACKOFF = 8;

/** A job is counted when it leaves `open`, so once, however often its end is reported. */
function account(state: RunState, entries: readonly LedgerEntry[]): RunState {
  const open = new Map(state.open.map((job) => [job.job, job]));
  let { usage } = state;
  for (const { job, tasks, hasEnded, usage: used } of entries) {
    const known = open.get(job);
    usage = addUsage(usage, { ...used, tasks: known && hasEnded ? tasks : 0 });
    if (hasEnded) open.delete(job);
    else if (known) open.set(job, { ...known, tasks: Math.max(known.tasks, tasks) });
  }
  return { ...state, usage, open: [...open.values()], counted: entries.map(({ key }) => key) };
}

function statusOf({ status, settings, admitted, open, usage, ceilings, hop }: RunState): RunStatus {
  if (admitted === settings.total && open.length === 0) return "done";
  if (status !== "running") return status;
  const isOutOfTasks = open.length === 0 && usage.tasks >= ceilings.tasks;
  return isOutOfTasks || usage.gigabyteSeconds >= ceilings.gigabyteSeconds || hop >= ceilings.hops ? "budget" : status;
}

function admit(state: RunState, window: number): RunState {
  const { settings, admitted, open, ceilings } = state;
  const room = Math.min(window - open.length, settings.total - admitted, ceilings.tasks - tasksSpent(state));
  const added = Array.from({ length: Math.max(room, 0) }, (_, at) => ({
    job: admitted + at,
    tasks: 1,
    sends: 0,
    dueAt: 0,
  }));
  return { ...state, admitted: admitted + added.length, open: [...open, ...added] };
}

/** Sends the jobs that are new, and those that may have been lost. */
async function sendDue({ cloud, watchdogSeconds }: Invocation, run: string, state: RunState): Promise<RunState> {
  const now = cloud.clock.now();
  const isDue = ({ dueAt }: OpenJob) => dueAt <= now;
  await cloud.send(
    "tasks",
    state.open.filter(isDue).map(({ job }) => ({ type: "job", run, job })),
  );
  const sent = (job: OpenJob) => {
    const dueAt = Math.ceil(now + watchdogSeconds * Math.min(2 ** job.sends, LONGEST_BACKOFF));
    return { ...job, sends: job.sends + 1, dueAt };
  };
  return { ...state, open: state.open.map((job) => (isDue(job) ? sent(job) : job)) };
}

/**
 * One step of a run. It sends before it writes, so a crash or a lost swap only repeats messages; and a tick that the
 * state has passed is dropped, so repeats die out.
 */
export async function tick(invocation: Invocation, { run, hop }: MessageOf<"tick">): Promise<void> {
  const { cloud } = invocation;
  const started = cloud.clock.now();
  const found = await cloud.readVersioned<RunState>(keys.state(run));
  if (found === null || hop < found.document.hop) return;
  const before = found.document;

  await cloud.remove(before.counted);
  let state = account(before, await readLedger(cloud, run));
  state = { ...state, status: statusOf(state) };
  if (state.status === "running") state = await sendDue(invocation, run, admit(state, invocation.window));
  if (before.status === "running") {
    // The second copy is the watchdog. After the last step, both collect the usage of invocations that end late.
    const isIdle = state.counted.length === 0 && cloud.requests.messages === 0 && before.counted.length === 0;
    const delay = isIdle ? IDLE_DELAY_SECONDS : BUSY_DELAY_SECONDS;
    await cloud.send("coordinator", [{ type: "tick", run, hop: hop + 1 }], [delay, invocation.watchdogSeconds]);
    state = { ...state, hop: hop + 1 };
  }
  state = { ...state, usage: addUsage(state.usage, usageSoFar(invocation, started)) };
  await cloud.write(keys.state(run), state, { ifVersion: found.version });
  if (before.status !== "running" && before.settings.baseline !== null) await reportRegression(invocation, run, state);
}
