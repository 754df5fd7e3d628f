// One seeded schedule: three jobs, some of them awkward, on a stack that meets every kind of fault.
import assert from "node:assert/strict";
import { endedJobs, wakeIfStalled } from "../../../../batch/cloud/client.ts";
import type { Cloud } from "../../../../batch/cloud/cloud.ts";
import { keys } from "../../../../batch/cloud/keys.ts";
import { type RunState, stopRun } from "../../../../batch/cloud/run-state.ts";
import { runInline } from "../../../../engine/pipeline/inline-executor.ts";
import { deploy } from "./deployment.ts";
import { NO_BUDGET, recordOf, submit } from "./runs.ts";
import { type Cost, type PipelineInput, pipeline, pipelineCompute, tasksOfPipeline } from "./works.ts";
import { DAY, World } from "./world.ts";

export const FAULTS = {
  "duplicated message": 0.3,
  "delayed message": 0.1,
  "lost message": 0.1,
  "killed before a write": 0.03,
  "killed after a write": 0.03,
  "cut off": 0.005,
  "slow request": 0.02,
  "partly failed batch": 0.2,
  "409": 0.1,
  "503": 0.1,
  "503 after the write": 0.1,
};
const KINDS = [...Array<string>(12).fill("plain"), "slow", "large", "late", "refused", "poison"];
const COSTS: Record<string, Cost> = { slow: { seconds: 12 }, large: { megabytes: 2000 }, late: { seconds: 1e6 } };
const MISHAPS = ["none", "none", "none", "client killed", "cancelled", "budget", "expiry"];
/** A real client asks far more often, which changes nothing and would take most of the time here. */
const POLL_SECONDS = 30;

async function follow(cloud: Cloud): Promise<RunState> {
  for (const look = wakeIfStalled(cloud, "run"); ; await cloud.clock.sleep(POLL_SECONDS)) {
    const state = await cloud.readExisting<RunState>(keys.state("run"));
    if (state.status !== "running") return state;
    await look(state);
  }
}

async function checkRecord(world: World, job: number, kind: string, input: PipelineInput, isSplit: boolean) {
  const { settled, progress, tasks } = recordOf(world, job);
  const failure = "failure" in settled ? settled.failure : null;
  if (kind === "poison") assert(failure?.cause === "fault" && failure.message.includes("every delivery"));
  else if (kind === "refused") assert(failure?.cause === "input" && failure.status === "invalid");
  else if (kind === "late")
    assert.deepEqual([failure, progress.partial], [{ cause: "limit", limit: "time" }, { n: job }]);
  else {
    assert.deepEqual(settled, { value: await runInline(pipeline, input) });
    if (isSplit || kind !== "plain" || tasks.length > 0) assert.equal(tasks.length, tasksOfPipeline(input));
  }
}

/** Throws if anything is lost, counted twice, wrong or denied. Returns the events that happened. */
async function playSchedule(seed: number): Promise<Iterable<string>> {
  // A short watchdog meets the same faults in fewer ticks.
  const deployment = deploy(seed % 8 === 0 ? {} : { watchdogSeconds: 20 });
  const world = new World(seed, deployment, { compute: pipelineCompute, window: 2 });
  const pick = <Choice>(choices: readonly Choice[]) => choices[world.random.below(choices.length)];
  for (const [fault, rate] of Object.entries(FAULTS)) world.rates.set(fault, pick([0, 0, rate / 3, rate]));
  world.pageSize = pick([1, 2, 1000, 1000]);
  // Of an account's ten functions, other programs may hold most.
  world.freeConcurrency = pick([10, 10, 10, 10, 4]);
  for (const service of ["s3", "sqs"] as const) {
    if (world.random.below(5) === 0) world.outage(service, world.between(0, 30), 3600 ** world.between(0, 1));
  }
  const kinds = [0, 1, 2].map(() => pick(KINDS));
  const inputs = kinds.map((kind, n) => {
    const losers = pick([[], [], ["left"], ["left", "right"]]);
    return { n, pieces: pick([1, 2, 3]), losers, cost: COSTS[kind], refuses: kind === "refused" };
  });
  world.isPoison = ({ type, job = 0 }) => type === "job" && kinds[job] === "poison";
  if (world.random.below(10) === 0) world.send(deployment.queueIds.tasks, { body: "not JSON", delaySeconds: 0 });

  const settings = { forceFanOut: world.random.below(3) === 0 };
  const mishap = pick(MISHAPS);
  const first = world.client();
  const budget = mishap === "budget" ? { tasks: 2, gigabyteSeconds: null } : NO_BUDGET;
  const submitted = submit(first.cloud, "run", inputs, settings, budget);
  const following = submitted.then(() => follow(first.cloud));
  await world.play(
    async (cloud) => {
      if (mishap === "expiry") await submitted;
      if (mishap === "none" || mishap === "budget") await following;
      else await cloud.clock.sleep(world.between(0, mishap === "expiry" ? 20 : pick([0.3, 10])));
      if (mishap === "client killed") void first.die();
      if (mishap === "cancelled" || mishap === "expiry") await stopRun(cloud, "run", "cancelled");
      await cloud.clock.sleep(world.between(0, 10) + (mishap === "expiry" ? 14 * DAY : 0));
      if (mishap === "expiry") world.expire(20);
      do await submit(cloud, "run", inputs, settings);
      while ((await follow(cloud)).status !== "done");
    },
    (mishap === "expiry" ? 15 : 1) * DAY,
  );

  const state = world.read<RunState>(keys.state("run"));
  assert.deepEqual([state.status, endedJobs(state)], ["done", [0, 1, 2]]);
  for (const [job, kind] of kinds.entries()) await checkRecord(world, job, kind, inputs[job], settings.forceFanOut);
  const records = kinds.map((_, job) => recordOf(world, job));
  assert.equal(
    state.usage.tasks,
    records.reduce((sum, { reused, tasks }) => sum + (reused ? 0 : 1 + tasks.length), 0),
  );
  assert(state.usage.invocations <= world.invocations.length);
  return new Set([...world.seen.keys(), mishap, ...kinds.map((kind) => `${kind} job`)]);
}

/** Plays the seeds from `first` to `last`. Returns the number of schedules in which each event happened. */
export async function playSchedules(first: number, last: number, schedulesWith = new Map<string, number>()) {
  for (let seed = first; seed <= last; seed++) {
    const events = await playSchedule(seed).catch((error) => {
      throw Object.assign(error, { message: `seed ${seed}: ${error.message}` });
    });
    for (const event of events) schedulesWith.set(event, (schedulesWith.get(event) ?? 0) + 1);
  }
  return schedulesWith;
}
