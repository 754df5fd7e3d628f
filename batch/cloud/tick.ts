import { addUsage } from "../usage.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";
import { type LedgerEntry, readLedger, usageSoFar } from "./ledger.ts";
import type { MessageOf } from "./messages.ts";
import { reportRegression } from "./regression.ts";
import { isOverBudget, isUnwatched, type OpenJob, type RunState, type RunStatus, tasksSpent } from "./run-state.ts";

const BUSY_DELAY_SECONDS = 1;
const IDLE_DELAY_SECONDS = 5;
/** A job that is only slow is sent again less and less often, up to this many watchdog periods apart. */
const LONGEST_BACKOFF = 8;
/** A lease lasts one watchdog period. If its holder dies too, the job is sent again soon after it has expired. */
const PERIODS_AFTER_DEATH = 1.5;

const dueAt = ({ cloud, watchdogSeconds }: Invocation, { sends }: OpenJob) =>
  Math.ceil(cloud.clock.now() + watchdogSeconds * Math.min(2 ** sends, LONGEST_BACKOFF));

/** A job is counted when it leaves `open`, so once, however often its end is reported. */
function account(invocation: Invocation, state: RunState, entries: readonly LedgerEntry[]): RunState {
  const { cloud, watchdogSeconds } = invocation;
  const open = new Map(state.open.map((job) => [job.job, job]));
  const afterDeath = Math.ceil(cloud.clock.now() + PERIODS_AFTER_DEATH * watchdogSeconds);
  let { usage, status } = state;
  for (const { job, tasks, event, usage: used } of entries) {
    const known = open.get(job);
    usage = addUsage(usage, { ...used, tasks: known && event === "ended" ? tasks : 0 });
    if (!known) continue;
    if (event === "ended") open.delete(job);
    else if (event === "died") open.set(job, { ...known, dueAt: Math.min(known.dueAt, afterDeath) });
    else if (event === "over-budget" && status === "running" && isOverBudget(state, job, tasks)) status = "budget";
    // A job that has sent out new tasks is not lost.
    else if (event === "none" && tasks > known.tasks)
      open.set(job, { ...known, tasks, dueAt: dueAt(invocation, known) });
  }
  return { ...state, status, usage, open: [...open.values()], counted: entries.map(({ key }) => key) };
}

function statusOf({ status, settings, admitted, open, retries = [], usage, ceilings, hop }: RunState): RunStatus {
  if (admitted === settings.total && open.length + retries.length === 0) return "done";
  if (status !== "running") return status;
  const isOutOfTasks = open.length === 0 && usage.tasks >= ceilings.tasks;
  return isOutOfTasks || usage.gigabyteSeconds >= ceilings.gigabyteSeconds || hop >= ceilings.hops ? "budget" : status;
}

function admit(state: RunState, window: number): RunState {
  const { settings, admitted, open, retries = [], ceilings, hop } = state;
  const room = Math.max(Math.min(window - open.length, ceilings.tasks - tasksSpent(state)), 0);
  // Hops only grow, so a hop names a pass that is later than all before it.
  const again = retries.slice(0, room).map((job) => ({ job, pass: hop + 1 }));
  const length = Math.min(room - again.length, settings.total - admitted);
  const fresh = Array.from({ length }, (_, at) => ({ job: admitted + at }));
  const added = [...again, ...fresh].map((name) => ({ ...name, tasks: 1, sends: 0, dueAt: 0 }));
  return { ...state, admitted: admitted + length, open: [...open, ...added], retries: retries.slice(room) };
}

/** Sends the jobs that are new, and those that may have been lost. */
async function sendDue(invocation: Invocation, run: string, state: RunState, delay: number): Promise<RunState> {
  const { cloud } = invocation;
  const now = cloud.clock.now();
  const isDue = (job: OpenJob) => job.dueAt <= now;
  await cloud.send(
    "tasks",
    state.open.filter(isDue).map(({ job, pass }) => ({ type: "job", run, job, pass })),
    [delay],
  );
  const sent = (job: OpenJob) => ({ ...job, sends: job.sends + 1, dueAt: dueAt(invocation, job) });
  return { ...state, open: state.open.map((job) => (isDue(job) ? sent(job) : job)) };
}

/**
 * One step of a run. It sends before it writes, so a crash or a lost swap only repeats messages; and a tick that the
 * state has passed is dropped, so repeats die out.
 */
export async function tick(invocation: Invocation, { run, hop }: MessageOf<"tick">): Promise<void> {
  const { cloud, watchdogSeconds } = invocation;
  const started = cloud.clock.now();
  const found = await cloud.readVersioned<RunState>(keys.state(run));
  if (found === null || hop < found.document.hop) return;
  const before = found.document;

  await cloud.remove(before.counted);
  let state = account(invocation, before, await readLedger(cloud, run));
  state = { ...state, status: statusOf(state), tickedAt: Math.floor(started) };
  const wasUnwatched = isUnwatched(before, invocation);
  if (wasUnwatched) state = { ...state, open: state.open.map((job) => ({ ...job, sends: 0, dueAt: 0 })) };
  // After a gap, workers drop their messages until this tick is written.
  const sendDelay = wasUnwatched ? IDLE_DELAY_SECONDS : 0;
  if (state.status === "running") state = await sendDue(invocation, run, admit(state, invocation.window), sendDelay);

  const isComparing = before.status !== "running" && !(await reportRegression(invocation, run, state));
  if (before.status === "running" || isComparing) {
    const isIdle = state.counted.length + before.counted.length + cloud.requests.messages === 0;
    const delay = isComparing ? watchdogSeconds : isIdle ? IDLE_DELAY_SECONDS : BUSY_DELAY_SECONDS;
    // The second copy is the watchdog. After the last step, both collect the usage of invocations that end late.
    await cloud.send("coordinator", [{ type: "tick", run, hop: hop + 1 }], [delay, watchdogSeconds]);
    state = { ...state, hop: hop + 1 };
  }
  state = { ...state, usage: addUsage(state.usage, usageSoFar(invocation, started)) };
  await cloud.write(keys.state(run), state, { ifVersion: found.version });
}
