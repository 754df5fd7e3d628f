import { randomBytes } from "node:crypto";
import type { Cloud } from "./cloud.ts";
import { keys } from "./keys.ts";
import { type RunState, wakeRun } from "./run-state.ts";

const POLL_SECONDS = 0.5;
/** A running run moves on every few seconds. One that does not has lost its tick. */
const STALL_SECONDS = 20;

/** Sorts by time in a listing of the bucket. */
export function newRunName(): string {
  return `${new Date().toISOString().replace(/[-:]|\..*/g, "")}-${randomBytes(4).toString("hex")}`;
}

/** Shows each state of a run to `onState`, until the run stops or `onState` returns false. Returns the last. */
export async function watchRun(
  cloud: Cloud,
  run: string,
  onState: (state: RunState) => Promise<boolean>,
): Promise<RunState> {
  let moved = { hop: -1, at: 0 };
  for (;;) {
    const state = await cloud.readExisting<RunState>(keys.state(run));
    if (!(await onState(state)) || state.status !== "running") return state;
    const now = cloud.clock.now();
    const isStalled = state.hop === moved.hop && now - moved.at > STALL_SECONDS;
    if (isStalled) await wakeRun(cloud, run);
    if (isStalled || state.hop !== moved.hop) moved = { hop: state.hop, at: now };
    await cloud.clock.sleep(POLL_SECONDS);
  }
}

export function endedJobs({ admitted, open }: RunState): number[] {
  const isOpen = new Set(open.map(({ job }) => job));
  return Array.from({ length: admitted }, (_, job) => job).filter((job) => !isOpen.has(job));
}
