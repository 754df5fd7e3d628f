// stored-by-0.1.0/ is a bucket and a run folder as that release left them: a baseline, and a cancelled sweep with a
// refused model, one that failed in an outage, one in the midst of its tasks, and one not begun. Never write it again.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { keys } from "../../../batch/cloud/keys.ts";
import { startRegression } from "../../../batch/cloud/regression.ts";
import { compareTask } from "../../../batch/diff/compare-task.ts";
import { toFailure, unwrap } from "../../../batch/outcome.ts";
import { cloudSweep } from "../../../batch/sweep/cloud-sweep.ts";
import { modelJob, readJob } from "../../../batch/sweep/model-job.ts";
import { RunFolder } from "../../../batch/sweep/run-folder.ts";
import { inlineExecutor } from "../../../engine/pipeline/inline-executor.ts";
import { registry } from "../../../engine/pipeline/registry.ts";
import { inRepository, readJson, scratchFolders } from "../support/sweeps.ts";
import { deploy } from "./simulation/deployment.ts";
import { World } from "./simulation/world.ts";

const STORED = inRepository("test/batch/cloud/stored-by-0.1.0");
const folder = scratchFolders();
const observer = { signal: new AbortController().signal, onProgress() {} };
const settle = (work) =>
  work.then(
    (value) => ({ value }),
    (error) => ({ failure: toFailure(error) }),
  );

/** The real analysis. Simulated time stands still while it works. */
const compute = (_actor, { timeline }) => ({
  async task(kind, input) {
    const run = async () => (kind === compareTask.kind ? compareTask : await registry[kind]()).run(input);
    return timeline.holdFor(settle(run()));
  },
  async job(kind, input, { answer }) {
    let release = () => {};
    const hold = () => {
      release();
      timeline.holdFor(new Promise((resolve) => (release = resolve)));
    };
    const ask = async (call) => {
      release();
      return unwrap(await answer(call).finally(hold));
    };
    const asking = {
      width: 1,
      map: (task, inputs) => ask({ type: "map", kind: task.kind, inputs }),
      race: (tasks, raced) => ask({ type: "race", kinds: tasks.map((task) => task.kind), input: raced }),
    };
    const job = kind === readJob.kind ? readJob : modelJob;
    hold();
    const settled = await settle(job.run(input, { executor: answer ? asking : inlineExecutor(), progress() {} }));
    release();
    return { settled, progress: { stage: null } };
  },
});

function storedWorld() {
  const world = new World(1, deploy(), { compute });
  for (const [key, body] of Object.entries(readJson(STORED, "bucket.json"))) world.bucket.put(key, body, 0);
  return world;
}

test("a stored sweep opens as it was, and a resume finishes it and mends what an outage had failed", async () => {
  const [world, run] = [storedWorld(), new RunFolder(folder())];
  cpSync(`${STORED}/run`, run.path, { recursive: true });
  const plan = run.readPlan();
  const followed = await world.play((cloud) => cloudSweep(cloud).follow(run, plan, observer));
  expect(followed).toMatchObject({ state: "cancelled", counts: { invalid: 1, failed: 1 }, total: 4 });
  // That release sent replays to the coordinator, and one may still be in its queue.
  const body = JSON.stringify({ type: "replay", run: plan.cloudRun, job: 2, hop: 1, resend: false });
  world.send(world.deployment.queueIds.coordinator, { body, delaySeconds: 5 });
  const resumed = await world.play((cloud) => cloudSweep(cloud).run(run, plan, observer));
  expect(resumed.state).toBe("done");
  expect(resumed.models.map(({ status }) => status)).toEqual(["invalid", "needs-constant", "impossible", "global"]);
  expect(world.read(keys.record({ run: plan.cloudRun, job: 2 })).tasks.length).toBeGreaterThan(3);
});

test("a stored baseline serves a regression run", async () => {
  const world = storedWorld();
  await world.play(() => startRegression(world.client(world.deployment.regression.policy).cloud, "again"));
  expect(world.read(keys.difference("again"))).toMatchObject({ state: "done", worse: [], notCompared: [], notRun: 0 });
  expect(world.read(keys.state("again")).ceilings.tasks).toBe(50);
});
