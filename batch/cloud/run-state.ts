import type { JobLimits } from "../reuse.ts";
import { type Budget, NO_USAGE, type Usage } from "../usage.ts";
import type { Cloud } from "./cloud.ts";
import type { Invocation } from "./invocation.ts";
import { keys } from "./keys.ts";

export interface RunSettings extends JobLimits {
  /** The run whose stored jobs this one computes: itself, or the suite of a regression run. */
  readonly jobsOf: string;
  readonly total: number;
  /** How many pieces a job should split its work into. */
  readonly width: number;
  readonly forceFanOut: boolean;
  readonly fresh: boolean;
  /** Whether a client shows the stages of each job. */
  readonly reportsProgress: boolean;
  /** In a regression run, the run to compare with. */
  readonly baseline: string | null;
}

export interface OpenJob {
  readonly job: number;
  readonly pass?: number;
  /** The job itself and the pieces that it is known to have sent out. */
  readonly tasks: number;
  readonly sends: number;
  readonly dueAt: number;
}

export type RunStatus = "running" | "done" | "cancelled" | "budget" | "interrupted";

/**
 * The one document of a run that changes, always by compare-and-swap. Its size does not grow with the run: the jobs
 * below `admitted` that are neither `open` nor `retries` have their records.
 */
export interface RunState {
  readonly settings: RunSettings;
  readonly status: RunStatus;
  readonly hop: number;
  readonly admitted: number;
  readonly open: readonly OpenJob[];
  /** Jobs that had failed when the run was resumed, and wait for a place in `open`. */
  readonly retries?: readonly number[];
  /** When the last tick ran, in seconds. */
  readonly tickedAt?: number;
  /** Its `tasks` are those of the jobs that have ended. */
  readonly usage: Usage;
  readonly ceilings: { readonly hops: number; readonly tasks: number; readonly gigabyteSeconds: number };
  /** Ledger entries that are part of `usage`, and may not have been removed yet. */
  readonly counted: readonly string[];
}

export const DEFAULT_WIDTH = 8;
/** Money is at stake, so a run in the cloud always has a budget. A tick takes one to five seconds. */
const DEFAULT_BUDGET = { hops: 200_000, tasks: 1_000_000, gigabyteSeconds: 250_000 };
/** A lost tick is made up for after one watchdog period, so this many are a real gap. */
const UNWATCHED_PERIODS = 3;
/** However short the watchdog's period is, a stack that is only slow must not count as unwatched. */
const SHORTEST_PERIOD_SECONDS = 60;
/** The most failed jobs that one resume takes up. It bounds the size of the state. */
const MOST_RETRIES = 25_000;

export function tasksSpent({ usage, open }: Pick<RunState, "usage" | "open">): number {
  return open.reduce((sum, { tasks }) => sum + tasks, usage.tasks);
}

/** Whether the budget forbids a job to have this many tasks in all. */
export function isOverBudget({ usage, open, ceilings }: RunState, job: number, tasks: number): boolean {
  return tasksSpent({ usage, open: open.filter((other) => other.job !== job) }) + tasks > ceilings.tasks;
}

/**
 * While no tick runs, nobody checks the budget. So workers then drop their messages, which also frees a place for the
 * coordinator in a throttled account. The next tick sends all work again.
 */
export function isUnwatched({ tickedAt = Infinity }: RunState, { cloud, watchdogSeconds }: Invocation): boolean {
  return cloud.clock.now() - tickedAt > UNWATCHED_PERIODS * Math.max(watchdogSeconds, SHORTEST_PERIOD_SECONDS);
}

function ceilingsAbove(state: Pick<RunState, "usage" | "open" | "hop">, budget: Budget): RunState["ceilings"] {
  return {
    hops: state.hop + DEFAULT_BUDGET.hops,
    tasks: tasksSpent(state) + (budget.tasks ?? DEFAULT_BUDGET.tasks),
    gigabyteSeconds: state.usage.gigabyteSeconds + (budget.gigabyteSeconds ?? DEFAULT_BUDGET.gigabyteSeconds),
  };
}

export function readState(cloud: Cloud, run: string): Promise<RunState | null> {
  return cloud.read<RunState>(keys.state(run));
}

/** `change` returns null to leave the state as it is. It may be applied twice. */
async function changeState(cloud: Cloud, run: string, change: (state: RunState) => RunState | null): Promise<void> {
  for (;;) {
    const found = await cloud.readVersioned<RunState>(keys.state(run));
    const changed = found && change(found.document);
    if (!changed || (await cloud.write(keys.state(run), changed, { ifVersion: found.version }))) return;
  }
}

export async function wakeRun(cloud: Cloud, run: string): Promise<void> {
  const { hop } = await cloud.readExisting<RunState>(keys.state(run));
  await cloud.send("coordinator", [{ type: "tick", run, hop }]);
}

/** Starts a run whose jobs are stored. Starting it again does no harm. */
export async function startRun(
  cloud: Cloud,
  run: string,
  settings: RunSettings,
  budget: Budget,
  usage = NO_USAGE,
): Promise<void> {
  const start = { settings, status: "running", hop: 0, admitted: 0, open: [], usage, counted: [] } as const;
  await cloud.write<RunState>(
    keys.state(run),
    { ...start, ceilings: ceilingsAbove(start, budget) },
    { ifAbsent: true },
  );
  await wakeRun(cloud, run);
}

/** The `failed` jobs are computed again. */
export async function resumeRun(
  cloud: Cloud,
  run: string,
  budget: Budget,
  failed: readonly number[] = [],
): Promise<void> {
  await changeState(cloud, run, (state) => {
    if (state.status === "done" && failed.length === 0) return null;
    const isOpen = new Set(state.open.map(({ job }) => job));
    const retries = [...new Set([...(state.retries ?? []), ...failed])]
      .filter((job) => !isOpen.has(job))
      .slice(0, MOST_RETRIES);
    const open = state.open.map((job) => ({ ...job, sends: 0, dueAt: 0 }));
    return { ...state, status: "running", open, retries, ceilings: ceilingsAbove(state, budget) };
  });
  await wakeRun(cloud, run);
}

/** Workers see this within a few seconds, and drop what they are doing. */
export function stopRun(cloud: Cloud, run: string, status: "cancelled" | "budget" | "interrupted"): Promise<void> {
  return changeState(cloud, run, (state) => (state.status === "running" ? { ...state, status } : null));
}
