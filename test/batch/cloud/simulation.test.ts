import { describe, expect, test } from "vitest";
import { Cloud } from "../../../batch/cloud/cloud.ts";
import { keys } from "../../../batch/cloud/keys.ts";
import { resumeRun, stopRun } from "../../../batch/cloud/run-state.ts";
import { runInline } from "../../../engine/pipeline/inline-executor.ts";
import { deploy, deploymentOf, synthesize } from "./simulation/deployment.ts";
import { NO_BUDGET, recordOf, regress, submit, sweep } from "./simulation/runs.ts";
import { FAULTS, playSchedules } from "./simulation/schedule.ts";
import { pipeline, pipelineCompute, tasksOfPipeline } from "./simulation/works.ts";
import { DAY, World } from "./simulation/world.ts";

const SCHEDULES = 1000;

const newWorld = (seed, context = {}, options = {}) =>
  new World(seed, deploy(context), { compute: pipelineCompute, ...options });
const plain = (n, more = {}) => ({ n, pieces: 2, losers: [], ...more });
const plainModels = (length, more = () => ({})) => Array.from({ length }, (_, n) => plain(n, more(n)));

async function expectLocalAnswers(world, inputs, run = "run") {
  for (const [job, input] of inputs.entries()) {
    expect(recordOf(world, job, run).settled).toEqual({ value: await runInline(pipeline, input) });
  }
}

test(`nothing is lost or counted twice in ${SCHEDULES} fault schedules`, { timeout: 600_000 }, async () => {
  const schedulesWith = await playSchedules(1, SCHEDULES);
  const events = [
    ...["412", "paged listing", "two coordinators at once", "dead letter", "client killed", "cancelled"],
    ...["s3 outage", "sqs outage", "throttled", "expired object", "late job", "large job", "poison job"],
  ];
  expect([...Object.keys(FAULTS), ...events].filter((event) => !(schedulesWith.get(event) >= 50))).toEqual([]);
});

test("a task's result is written if the one that stood in its way expires at that moment", async () => {
  const objects = new Map([["result", JSON.stringify({ format: 1, value: "old" })]]);
  const store = {
    get: async (key) => (objects.has(key) ? { body: objects.get(key), version: "1" } : null),
    put: async (key, body) => !objects.delete(key) && Boolean(objects.set(key, body)),
  };
  expect(await new Cloud({ store }).writeOnce("result", { value: "new" })).toEqual({ value: "new" });
  expect(JSON.parse(objects.get("result")).value).toBe("new");
});

test("a call that the template does not allow is denied", async () => {
  const resources = JSON.parse(JSON.stringify(synthesize()).replaceAll("/cache/*", "/elsewhere/*"));
  const world = new World(1, deploymentOf(resources), { compute: pipelineCompute });
  await expect(sweep(world, "run", [plain(1)])).rejects.toThrow(/s3:GetObject on .*cache\/.* was denied/);
  expect([world.read(keys.state("run")).status, recordOf(world, 0)]).toEqual(["interrupted", null]);
});

describe("a fault of the infrastructure becomes no model's result", () => {
  const inputs = plainModels(100, (n) => (n % 10 === 0 ? { cost: { seconds: 12 } } : {}));

  test.each(["s3", "sqs"].flatMap((service) => [5, 40, 600, 3600].map((seconds) => [service, seconds])))(
    "in an outage of %s for %i s",
    async (service, seconds) => {
      const world = newWorld(seconds);
      world.outage(service, 30, seconds);
      const run = await sweep(world, "run", inputs);
      expect([run.status, world.seen.has(`${service} outage`)]).toEqual(["done", true]);
      await expectLocalAnswers(world, inputs);
      expect(run.seconds).toBeLessThan(seconds + 1200);
      if (seconds <= 40) expect(world.seen.has("dead letter")).toBe(false);
    },
  );

  test("when S3 is down half of the time", async () => {
    const world = newWorld(1);
    for (let start = 10; start < 3000; start += 40) world.outage("s3", start, 20);
    await sweep(world, "run", inputs);
    await expectLocalAnswers(world, inputs);
  });

  test("when 100 workers are throttled by an account limit of 10", async () => {
    const world = newWorld(1, { workers: 100 }, { accountLimit: 10 });
    expect((await sweep(world, "run", inputs)).status).toBe("done");
    expect(world.seen.get("throttled")).toBeGreaterThan(100);
    await expectLocalAnswers(world, inputs);
  });

  test("when the bucket is slower than the time limit", async () => {
    const world = newWorld(1);
    world.rates.set("slow request", 1);
    await sweep(world, "run", [plain(1)], { forceFanOut: true, timeoutSeconds: 13 });
    await expectLocalAnswers(world, [plain(1)]);
  });

  test.each([1, 2, 3, 4])("when a run is resumed on the day that its scratch data expire (seed %i)", async (seed) => {
    const world = newWorld(seed);
    const split = plainModels(12, () => ({ pieces: 4, ballast: "x".repeat(2 ** 18) }));
    await world.play(async (cloud) => {
      await submit(cloud, "run", split, { forceFanOut: true });
      await cloud.clock.sleep(10 * seed);
      await stopRun(cloud, "run", "cancelled");
      await cloud.clock.sleep(14 * DAY + 60);
      world.expire(20);
      await resumeRun(cloud, "run", NO_BUDGET);
    }, 15 * DAY);
    expect(world.seen.get("expired object")).toBeGreaterThan(50);
    await expectLocalAnswers(world, split);
  });

  test("and a resume computes the failed models again, with none of their old tasks", async () => {
    const world = newWorld(1);
    world.isPoison = ({ type, job }) => type === "task" && job === 1;
    await sweep(world, "run", plainModels(3), { forceFanOut: true });
    expect(recordOf(world, 1).settled.failure.cause).toBe("fault");
    world.isPoison = () => false;
    await world.play((cloud) => resumeRun(cloud, "run", NO_BUDGET, [1]));
    expect(world.read(keys.state("run")).status).toBe("done");
    await expectLocalAnswers(world, plainModels(3));
  });
});

describe("a regression run", () => {
  const plant = (world, job, input) =>
    world.play((cloud) =>
      cloud.write(keys.spec({ run: "suite", job }), { id: `model-${job}`, kind: "sweep-model", input }),
    );

  test("has the baseline's budget, and calls no model worse that it did not reach", async () => {
    const world = newWorld(1);
    await sweep(world, "earlier", plainModels(237));
    expect((await sweep(world, "suite", plainModels(300), {}, { tasks: 70, gigabyteSeconds: null })).status).toBe(
      "done",
    );
    await regress(world, "suite", "again");
    expect(world.read(keys.difference("again"))).toMatchObject({
      state: "budget",
      worse: [],
      unchanged: 70,
      notRun: 230,
    });
    expect(world.notices.map(({ subject }) => subject)).toEqual([
      "Hypercircle: the regression run stopped after 70 of 300 models",
    ]);
  });

  test("names a record that it cannot read, and compares the others", async () => {
    const world = newWorld(1);
    await sweep(world, "suite", plainModels(3));
    world.bucket.put(keys.record({ run: "suite", job: 1 }), "damaged", 0);
    await regress(world, "suite", "again");
    expect(world.read(keys.difference("again"))).toMatchObject({ unchanged: 2, notCompared: [{ id: "job-1" }] });
    expect(world.notices).toMatchObject([{ subject: "Hypercircle: 1 could not be compared" }]);
  });

  test("finds what got worse on every page, through an outage", async () => {
    const world = newWorld(2);
    const { seconds } = await sweep(world, "suite", plainModels(450));
    for (const job of [3, 449]) await plant(world, job, plain(job, { refuses: true }));
    world.outage("s3", seconds + 15, 900);
    await regress(world, "suite", "again");
    const worse = [{ id: "model-3" }, { id: "model-449" }];
    expect(world.read(keys.difference("again"))).toMatchObject({ worse, unchanged: 448, notRun: 0 });
    expect(world.read(keys.differencePage("again", 400)).worse).toMatchObject(worse.slice(1));
    expect(world.notices).toMatchObject([{ subject: "Hypercircle: 2 of 450 models got worse" }]);
  });
});

test("a result that ran out of memory is reused until the stack has more", async () => {
  const world = newWorld(1);
  const inputs = [plain(1, { cost: { megabytes: 4000 } })];
  for (const run of ["first", "same"]) await sweep(world, run, inputs);
  expect(recordOf(world, 0, "same")).toMatchObject({ reused: true, settled: { failure: { limit: "memory" } } });
  world.deployment = deploy({ largeMegabytes: 10_240 });
  await sweep(world, "run", inputs);
  await expectLocalAnswers(world, inputs);
});

describe("a replay", () => {
  const split = { cost: { seconds: 11 } };

  test("that is slow costs its own time, reads its model once, and holds up no tick", async () => {
    const sweepWith = async (replayCost, budget) => {
      const world = newWorld(1);
      const inputs = plainModels(200, (n) => (n % 20 === 0 ? { ...split, replayCost } : {}));
      return { world, ...(await sweep(world, "run", inputs, { timeoutSeconds: 600 }, budget)) };
    };
    const [quick, slow] = [await sweepWith(), await sweepWith({ seconds: 60 })];
    // Ten models have at most five replays each, on four workers.
    expect(slow.seconds).toBeLessThan(quick.seconds + (10 * 5 * 60) / 4);
    expect(slow.world.seen.get("model read for replays")).toBe(10);
    const stopped = await sweepWith({ seconds: 60 }, { tasks: null, gigabyteSeconds: 1000 });
    expect(stopped.status).toBe("budget");
    // Each worker may be in the midst of a replay.
    expect(stopped.world.bill.gigabyteSeconds).toBeLessThan(1000 + 4 * 60 * 1.8);
  });

  test("that kills its function fails within the hour, and is charged to the budget", async () => {
    const inputs = [plain(1, { ...split, replayCost: { seconds: 25, crashes: true } })];
    const world = newWorld(1);
    const run = await sweep(world, "run", inputs);
    expect(recordOf(world, 0).settled.failure.message).toContain("workers died");
    expect(run.seconds).toBeLessThan(3600);
    expect(run.usage.gigabyteSeconds).toBeGreaterThan(0.95 * world.bill.gigabyteSeconds);
    expect((await sweep(newWorld(1), "run", inputs, {}, { tasks: null, gigabyteSeconds: 150 })).status).toBe("budget");
  });

  test.each([{ megabytes: 2000 }, { seconds: 400 }])("that needs %j goes to the large worker", async (replayCost) => {
    const world = newWorld(1);
    await sweep(world, "run", [plain(1, { replayCost })], { forceFanOut: true, timeoutSeconds: 800 });
    await expectLocalAnswers(world, [plain(1)]);
  });

  test("that does not end is stopped at the time limit", async () => {
    const world = newWorld(1);
    const { seconds } = await sweep(world, "run", [plain(1, { replayCost: { seconds: 1e6 } })], { forceFanOut: true });
    expect([recordOf(world, 0).settled.failure.limit, seconds < 60]).toEqual(["time", true]);
  });
});

describe("in a race", () => {
  test("a contender's fault is reported with the winner, and the answer is not cached", async () => {
    const world = newWorld(1);
    const inputs = [plain(1, { leftCost: { seconds: 0, throws: true }, cost: { seconds: 11 } })];
    for (const run of ["first", "run"]) await sweep(world, run, inputs);
    expect(recordOf(world, 0)).toMatchObject({ reused: false, settled: { value: { faults: ["left"] } } });
  });

  test("a contender that runs out of memory does not end the other", async () => {
    const world = newWorld(1);
    await sweep(world, "run", [plain(1, { leftCost: { megabytes: 9000 } })], { forceFanOut: true });
    await expectLocalAnswers(world, [plain(1)]);
  });
});

test("a large value that many tasks get is stored once", async () => {
  const world = newWorld(1);
  const inputs = [plain(1, { pieces: 20, ballast: "x".repeat(2 ** 20) })];
  await sweep(world, "run", inputs, { forceFanOut: true });
  await expectLocalAnswers(world, inputs);
  const large = [...world.bucket.objects].filter(
    ([key, { body }]) => /\/(calls|values)\//.test(key) && body.length > 2 ** 20,
  );
  expect(large).toHaveLength(1);
});

test("no object, and nothing that an invocation reads, grows with a sweep or its regression run", async () => {
  const largestWith = async (count) => {
    const world = newWorld(1);
    await sweep(world, "suite", plainModels(count));
    await regress(world, "suite", "again");
    return world.largest;
  };
  const [small, large] = [await largestWith(300), await largestWith(1500)];
  for (const size of ["objectBytes", "invocationBytes"]) expect(large[size], size).toBeLessThan(1.2 * small[size]);
});

describe("without faults", () => {
  test("a small job takes one invocation, and a hard one is split", async () => {
    const world = newWorld(1);
    const inputs = [plain(1), plain(2, { cost: { seconds: 20 } })];
    expect((await sweep(world, "run", inputs)).usage.tasks).toBe(2 + tasksOfPipeline(inputs[1]));
    expect(recordOf(world, 0).tasks).toEqual([]);
    await expectLocalAnswers(world, inputs);
  });

  test.each([{ megabytes: 2000 }, { seconds: 400 }])("a task that needs %j goes to the large worker", async (cost) => {
    const world = newWorld(2);
    const inputs = [plain(1, { cost })];
    await sweep(world, "run", inputs, { timeoutSeconds: 800 });
    await expectLocalAnswers(world, inputs);
    const queueOf = ({ invocation }) => world.invocations[invocation];
    expect(recordOf(world, 0).tasks.slice(0, 2).map(queueOf)).toEqual(["largeTasks", "tasks"]);
  });

  test.each([
    [{ megabytes: 9000 }, { limit: "memory" }],
    [{ crashes: true }, { cause: "fault" }],
  ])("a task with %j that no worker can run still ends its job", async (cost, failure) => {
    const world = newWorld(3);
    expect((await sweep(world, "run", [plain(1, { cost })])).status).toBe("done");
    expect(recordOf(world, 0)).toMatchObject({ settled: { failure }, progress: { stage: "squares" } });
  });

  test.each(["task", "replay"])("a poison %s message ends its job as failed", async (poisoned) => {
    const world = newWorld(4);
    world.isPoison = ({ type, job }) => type === poisoned && job === 0;
    expect((await sweep(world, "run", [plain(1), plain(2)], { forceFanOut: true })).status).toBe("done");
    expect(recordOf(world, 0).settled.failure.message).toContain("dead-letters/");
    expect(recordOf(world, 1).settled).toHaveProperty("value");
  });

  test("a run whose ticks all fail is interrupted, and can be resumed", async () => {
    const world = newWorld(5);
    world.isPoison = ({ type }) => type === "tick";
    expect((await sweep(world, "run", [plain(1)])).status).toBe("interrupted");
    world.isPoison = () => false;
    expect((await sweep(world, "run", [plain(1)])).status).toBe("done");
  });

  test("a map of more than 1,000 tasks is joined across pages", async () => {
    const world = newWorld(6);
    const inputs = [plain(1, { pieces: 1050 })];
    await sweep(world, "run", inputs, { forceFanOut: true });
    expect(world.seen.get("paged listing")).toBeGreaterThan(0);
    await expectLocalAnswers(world, inputs);
  });

  test("budgets stop a run, and resuming finishes it with each job counted once", async () => {
    const inputs = Array.from({ length: 20 }, (_, n) => plain(n));
    const world = newWorld(7, {}, { window: 4 });
    const first = await sweep(world, "run", inputs, {}, { tasks: 7, gigabyteSeconds: null });
    expect(first).toMatchObject({ status: "budget", admitted: 7, open: [], usage: { tasks: 7 } });
    const second = await sweep(world, "run", inputs, {}, { tasks: null, gigabyteSeconds: 10 });
    expect(second.status).toBe("budget");
    expect(second.admitted).toBeLessThan(20);
    expect(await sweep(world, "run", inputs)).toMatchObject({ status: "done", usage: { tasks: 20 } });
    await expectLocalAnswers(world, inputs);
  });

  test("a second run reuses answers, and timeouts until the limit is raised, unless it is fresh", async () => {
    const world = newWorld(8);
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
      const world = newWorld(9);
      await sweep(
        world,
        "run",
        Array.from({ length: count }, (_, n) => plain(n)),
      );
      return (world.bill.reads + world.bill.writes + world.bill.messages) / count;
    };
    expect(await requestsPerJob(2000)).toBeLessThan(1.02 * (await requestsPerJob(200)));
  });
});
