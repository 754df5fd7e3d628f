import { describe, expect, test } from "vitest";
import { endedJobs, watchRun } from "../../../batch/cloud/client.ts";
import { keys } from "../../../batch/cloud/keys.ts";
import { readState, resumeRun, startRun, stopRun } from "../../../batch/cloud/run-state.ts";
import { runInline } from "../../../engine/pipeline/inline-executor.ts";
import { pipeline, tasksOfPipeline } from "./simulation/works.ts";
import { World } from "./simulation/world.ts";

const SCHEDULES = 1000;
const NO_BUDGET = { tasks: null, gigabyteSeconds: null };
const MOST_SECONDS = 20_000;

const FAULTS = {
  "duplicated message": 0.3,
  "delayed message": 0.1,
  "lost message": 0.1,
  "killed before a write": 0.03,
  "killed after a write": 0.03,
  outage: 0.005,
  "slow request": 0.02,
  "partly failed batch": 0.2,
  "409": 0.1,
  "503": 0.1,
  "503 after the write": 0.1,
};

const plain = (n, more = {}) => ({ n, pieces: 2, losers: [], ...more });

async function submit(cloud, run, inputs, settings = {}, budget = NO_BUDGET) {
  if (await readState(cloud, run)) return resumeRun(cloud, run, budget);
  for (const [job, input] of inputs.entries()) {
    await cloud.write(keys.spec({ run, job }), { id: `model-${job}`, kind: "pipeline", input });
  }
  const defaults = { timeoutSeconds: 31, memoryMegabytes: null, width: 2, forceFanOut: false, baseline: null };
  await startRun(cloud, run, { ...defaults, jobsOf: run, total: inputs.length, ...settings }, budget);
}

const follow = (cloud, run) => watchRun(cloud, run, async () => true);

/** Runs a client that nothing befalls, and all that it sets off. */
async function play(world, client) {
  const outcome = client(world.actor(null, false).cloud);
  await world.timeline.run(world.timeline.now + MOST_SECONDS);
  expect(world.violations).toEqual([]);
  return outcome;
}

async function sweep(world, run, inputs, settings, budget) {
  await play(world, (cloud) => submit(cloud, run, inputs, settings, budget));
  return world.read(keys.state(run));
}

const recordOf = (world, job, run = "run") => world.read(keys.record({ run, job }));

async function expectLocalAnswers(world, inputs) {
  for (const [job, input] of inputs.entries()) {
    expect(recordOf(world, job).settled).toEqual({ value: await runInline(pipeline, input) });
  }
}

/** Three jobs, some of them awkward, and a client that may be killed, cancel, or set too small a budget. */
async function playSchedule(seed) {
  const world = new World(seed, { window: 2 });
  const pick = (choices) => choices[world.random.below(choices.length)];
  world.rates = Object.fromEntries(Object.entries(FAULTS).map(([fault, rate]) => [fault, pick([0, rate / 3, rate])]));
  world.pageSize = pick([1, 2, 1000]);
  const kinds = [0, 1, 2].map(() => pick([...Array(12).fill("plain"), "slow", "large", "late", "refused", "poison"]));
  const costs = { slow: { seconds: 12 }, large: { megabytes: 2000 }, late: { seconds: 1e6 } };
  const inputs = kinds.map((kind, n) => {
    const losers = pick([[], [], ["left"], ["left", "right"]]);
    return { n, pieces: pick([1, 2, 3]), losers, cost: costs[kind], refuses: kind === "refused" };
  });
  world.isPoison = ({ type, job }) => type === "job" && kinds[job] === "poison";
  if (world.random.below(10) === 0) world.deliver("tasks", "not JSON");

  const settings = { forceFanOut: world.random.below(3) === 0 };
  const mishap = pick(["none", "none", "client killed", "cancelled", "budget"]);
  world.note(mishap);
  const first = world.actor(() => {}, false);
  const budget = mishap === "budget" ? { tasks: 2, gigabyteSeconds: null } : NO_BUDGET;
  const following = submit(first.cloud, "run", inputs, settings, budget).then(() => follow(first.cloud, "run"));
  await play(world, async (cloud) => {
    if (mishap === "none" || mishap === "budget") await following;
    else await cloud.clock.sleep(world.between(0, pick([0.3, 10])));
    if (mishap === "client killed") first.die();
    if (mishap === "cancelled") await stopRun(cloud, "run", "cancelled");
    await cloud.clock.sleep(world.between(0, 10));
    do await submit(cloud, "run", inputs, settings);
    while ((await follow(world.actor(null, false).cloud, "run")).status !== "done");
  });

  const state = world.read(keys.state("run"));
  expect(state.status).toBe("done");
  expect(endedJobs(state)).toEqual([0, 1, 2]);
  let tasks = 0;
  for (const [job, kind] of kinds.entries()) {
    world.note(`${kind} job`);
    const record = recordOf(world, job);
    if (!record.reused) tasks += 1 + record.tasks.length;
    if (kind === "poison")
      expect(record.settled.failure).toMatchObject({
        cause: "fault",
        message: expect.stringContaining("every delivery"),
      });
    else if (kind === "refused") expect(record.settled.failure).toMatchObject({ cause: "input", status: "invalid" });
    else if (kind === "late") {
      expect(record).toMatchObject({ settled: { failure: { limit: "time" } }, progress: { partial: { n: job } } });
    } else {
      expect(record.settled).toEqual({ value: await runInline(pipeline, inputs[job]) });
      const mustSplit = settings.forceFanOut || kind !== "plain";
      if (mustSplit || record.tasks.length > 0) expect(record.tasks).toHaveLength(tasksOfPipeline(inputs[job]));
    }
  }
  expect(state.usage.tasks).toBe(tasks);
  expect(state.usage.invocations).toBeLessThanOrEqual(world.invocations.length);
  return world.seen;
}

test(`nothing is lost or counted twice in ${SCHEDULES} fault schedules`, { timeout: 600_000 }, async () => {
  const schedulesWith = new Map();
  for (let seed = 1; seed <= SCHEDULES; seed++) {
    const seen = await playSchedule(seed).catch((error) => {
      throw Object.assign(error, { message: `seed ${seed}: ${error.message}` });
    });
    for (const event of seen.keys()) schedulesWith.set(event, (schedulesWith.get(event) ?? 0) + 1);
  }
  const events = ["412", "paged listing", "two coordinators at once", "dead letter", "client killed", "cancelled"];
  const rare = [...Object.keys(FAULTS), ...events, "late job", "large job", "poison job"].filter(
    (event) => !(schedulesWith.get(event) >= 50),
  );
  expect(rare).toEqual([]);
});

describe("without faults", () => {
  test("a small job takes one invocation, and a hard one is split", async () => {
    const world = new World(1);
    const inputs = [plain(1), plain(2, { cost: { seconds: 20 } })];
    expect((await sweep(world, "run", inputs)).usage.tasks).toBe(2 + tasksOfPipeline(inputs[1]));
    expect(recordOf(world, 0).tasks).toEqual([]);
    await expectLocalAnswers(world, inputs);
  });

  test.each([{ megabytes: 2000 }, { seconds: 400 }])("a task that needs %j goes to the large worker", async (cost) => {
    const world = new World(2);
    const inputs = [plain(1, { cost })];
    await sweep(world, "run", inputs, { timeoutSeconds: 800 });
    await expectLocalAnswers(world, inputs);
    const queueOf = ({ invocation }) => world.invocations.find(({ id }) => id === invocation).queue;
    expect(recordOf(world, 0).tasks.slice(0, 2).map(queueOf)).toEqual(["largeTasks", "tasks"]);
  });

  test.each([
    [{ megabytes: 9000 }, { limit: "memory" }],
    [{ crashes: true }, { cause: "fault" }],
  ])("a task with %j that no worker can run still ends its job", async (cost, failure) => {
    const world = new World(3);
    expect((await sweep(world, "run", [plain(1, { cost })])).status).toBe("done");
    expect(recordOf(world, 0)).toMatchObject({ settled: { failure }, progress: { stage: "squares" } });
  });

  test.each(["task", "replay"])("a poison %s message ends its job as failed", async (poisoned) => {
    const world = new World(4);
    world.isPoison = ({ type, job }) => type === poisoned && job === 0;
    expect((await sweep(world, "run", [plain(1), plain(2)], { forceFanOut: true })).status).toBe("done");
    expect(recordOf(world, 0).settled.failure.message).toContain("dead-letters/");
    expect(recordOf(world, 1).settled).toHaveProperty("value");
  });

  test("a run whose ticks all fail is interrupted, and can be resumed", async () => {
    const world = new World(5);
    world.isPoison = ({ type }) => type === "tick";
    expect((await sweep(world, "run", [plain(1)])).status).toBe("interrupted");
    world.isPoison = () => false;
    expect((await sweep(world, "run", [plain(1)])).status).toBe("done");
  });

  test("a map of more than 1,000 tasks is joined across pages", async () => {
    const world = new World(6);
    const inputs = [plain(1, { pieces: 1050 })];
    await sweep(world, "run", inputs, { forceFanOut: true });
    expect(world.seen.get("paged listing")).toBeGreaterThan(0);
    await expectLocalAnswers(world, inputs);
  });

  test("budgets stop a run, and resuming finishes it with each job counted once", async () => {
    const inputs = Array.from({ length: 20 }, (_, n) => plain(n));
    const world = new World(7);
    const first = await sweep(world, "run", inputs, {}, { tasks: 7, gigabyteSeconds: null });
    expect(first).toMatchObject({ status: "budget", admitted: 7, open: [], usage: { tasks: 7 } });
    const second = await sweep(world, "run", inputs, {}, { tasks: null, gigabyteSeconds: 10 });
    expect(second.status).toBe("budget");
    expect(second.admitted).toBeLessThan(20);
    expect(await sweep(world, "run", inputs)).toMatchObject({ status: "done", usage: { tasks: 20 } });
    await expectLocalAnswers(world, inputs);
  });

  test("a second run reuses answers, and timeouts until the limit is raised, unless it is fresh", async () => {
    const world = new World(8);
    const inputs = [plain(1), plain(2, { cost: { seconds: 15 } })];
    const reused = async (run, settings) => {
      await sweep(world, run, inputs, settings);
      return [0, 1].map((job) => recordOf(world, job, run).reused);
    };
    expect(await reused("first", { timeoutSeconds: 10 })).toEqual([false, false]);
    expect(await reused("same", { timeoutSeconds: 10 })).toEqual([true, true]);
    expect(await reused("longer", { timeoutSeconds: 25 })).toEqual([true, false]);
    expect(await reused("fresh", { timeoutSeconds: 25, fresh: true })).toEqual([false, false]);
  });

  test("requests per job do not grow with the run", async () => {
    const requestsPerJob = async (count) => {
      const world = new World(9, { window: 64 });
      await sweep(
        world,
        "run",
        Array.from({ length: count }, (_, n) => plain(n)),
      );
      return world.requests / count;
    };
    expect(await requestsPerJob(2000)).toBeLessThan(1.02 * (await requestsPerJob(200)));
  });
});
