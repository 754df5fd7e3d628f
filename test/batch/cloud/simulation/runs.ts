// What the tests and the benchmarks do as the stack's client.
import type { Cloud } from "../../../../batch/cloud/cloud.ts";
import type { JobRecord } from "../../../../batch/cloud/job-record.ts";
import { keys } from "../../../../batch/cloud/keys.ts";
import { promote, startRegression } from "../../../../batch/cloud/regression.ts";
import { type RunSettings, type RunState, readState, resumeRun, startRun } from "../../../../batch/cloud/run-state.ts";
import { inParallel } from "../../../../batch/in-parallel.ts";
import type { Budget } from "../../../../batch/usage.ts";
import { DAY, type World } from "./world.ts";

export const NO_BUDGET: Budget = { tasks: null, gigabyteSeconds: null };
const DEFAULTS = {
  ...{ timeoutSeconds: 31, memoryMegabytes: null, width: 2 },
  ...{ forceFanOut: false, fresh: false, reportsProgress: false, baseline: null },
};

/** Starts a run, or resumes it. */
export async function submit(
  cloud: Cloud,
  run: string,
  inputs: readonly unknown[],
  settings: Partial<RunSettings> = {},
  budget = NO_BUDGET,
) {
  if (await readState(cloud, run)) return resumeRun(cloud, run, budget);
  await inParallel(inputs, 8, (input, job) =>
    cloud.write(keys.spec({ run, job }), { id: `model-${job}`, kind: "sweep-model", input }),
  );
  await startRun(cloud, run, { ...DEFAULTS, jobsOf: run, total: inputs.length, ...settings }, budget);
}

/** With no client to help it on. `seconds` is the time until the run stopped. */
export async function sweep(
  world: World,
  run: string,
  inputs: readonly unknown[],
  settings?: Partial<RunSettings>,
  budget?: Budget,
) {
  const started = world.timeline.now;
  const stateNow = () => world.read<RunState>(keys.state(run));
  const seconds = await world.play(async (cloud) => {
    await submit(cloud, run, inputs, settings, budget);
    while (stateNow().status === "running") await cloud.clock.sleep(0.5);
    return cloud.clock.now() - started;
  }, 10 * DAY);
  return { ...stateNow(), seconds };
}

export async function regress(world: World, baseline: string, run: string): Promise<void> {
  await world.play((cloud) => promote(cloud, baseline));
  await world.play(() => startRegression(world.client(world.deployment.regression.policy).cloud, run), 10 * DAY);
}

export const recordOf = (world: World, job: number, run = "run") => world.read<JobRecord>(keys.record({ run, job }));
