import { randomBytes } from "node:crypto";
import type { Cloud } from "./cloud.ts";
import { keys } from "./keys.ts";
import { type RunState, wakeRun } from "./run-state.ts";

/** How long a client waits for AWS to come back. A run goes on without its client. */
export const CLIENT_PATIENCE_SECONDS = 900;
const POLL_SECONDS = 0.5;
/** A running run moves on every few seconds. One that does not has lost its tick. */
const STALL_SECONDS = 20;

/** Sorts by time in a listing of the bucket. */
export function newRunName(): string {
  return `${new Date().toISOString().replace(/[-:]|\..*/g, "")}-${randomBytes(4).toString("hex")}`;
}

/** Returns a function to which a client shows the states that it reads. */
export function wakeIfStalled(cloud: Cloud, run: string): (state: RunState) => Promise<void> {
  let moved = { hop: -1, at: 0 };
  return async ({ hop }) => {
    const now = cloud.clock.now();
    const isStalled = hop === moved.hop && now - moved.at > STALL_SECONDS;
    if (isStalled) await wakeRun(cloud, run);
    if (isStalled || hop !== moved.hop) moved = { hop, at: now };
  };
}

/** Shows each state of a run to `onState`, until the run stops or `onState` returns false. Returns the last. */
export async function watchRun(
  cloud: Cloud,
  run: string,
  onState: (state: RunState) => Promise<boolean>,
): Promise<RunState> {
  for (const look = wakeIfStalled(cloud, run); ; await cloud.clock.sleep(POLL_SECONDS)) {
    const state = await cloud.readExisting<RunState>(keys.state(run));
    if (!(await onState(state)) || state.status !== "running") return state;
    await look(state);
  }
}

export function endedJobs({ admitted, open, retries = [] }: RunState): number[] {
  const isOpen = new Set([...retries, ...open.map(({ job }) => job)]);
  return Array.from({ length: admitted }, (_, job) => job).filter((job) => !isOpen.has(job));
}
