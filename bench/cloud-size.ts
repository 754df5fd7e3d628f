// Sweeps many models through the simulated stack with the real client, runs the regression, and opens the report.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Difference } from "../batch/cloud/comparison.ts";
import type { Compute } from "../batch/cloud/invocation.ts";
import { keys } from "../batch/cloud/keys.ts";
import { cloudSweep } from "../batch/sweep/cloud-sweep.ts";
import type { ModelJobInput } from "../batch/sweep/model-job.ts";
import type { Plan } from "../batch/sweep/plan.ts";
import { RunFolder } from "../batch/sweep/run-folder.ts";
import { deploy } from "../test/batch/cloud/simulation/deployment.ts";
import { regress } from "../test/batch/cloud/simulation/runs.ts";
import { compareByText, spend } from "../test/batch/cloud/simulation/works.ts";
import { type Actor, World } from "../test/batch/cloud/simulation/world.ts";
import { hasChromium, launchChromium } from "../test/support/chromium.ts";
import { besideBench, startTable } from "./measure.ts";

/** Its four models and their results stand for all. */
const SAMPLE = new RunFolder(besideBench("../test/stored/format-1/run"));
const SAMPLE_PLAN = SAMPLE.readPlan();
const RESULTS = new Map(SAMPLE_PLAN.models.map(({ id, path }) => [path, SAMPLE.readResult(id)]));

const compute = (actor: Actor, world: World): Compute => ({
  task: async (_kind, input) => compareByText(input as never),
  async job(_kind, input, limits) {
    const stop = await spend(actor, world, { seconds: world.between(0.1, 0.5) }, limits);
    return { settled: stop ?? { value: RESULTS.get((input as ModelJobInput).files.path) }, progress: { stage: null } };
  },
});

function planOf(size: number): Plan {
  const root = besideBench("../test/stored/format-1/models");
  const models = Array.from({ length: size }, (_, at) => ({
    ...SAMPLE_PLAN.models[at % RESULTS.size],
    root,
    id: `model-${at}`,
  }));
  return {
    ...SAMPLE_PLAN,
    models,
    cloudRun: "suite",
    settings: { ...SAMPLE_PLAN.settings, backend: "aws", fresh: true },
  };
}

/** The seconds until the page shows its table and the result of its last model. */
async function secondsToOpen(folder: RunFolder, size: number): Promise<string> {
  if (!hasChromium) return "-";
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ offline: true });
    const started = performance.now();
    await page.goto(`${pathToFileURL(folder.file("index.html"))}#model-${size - 1}`, { timeout: 0 });
    await page.waitForSelector("dialog[open] h2", { timeout: 0 });
    return ((performance.now() - started) / 1000).toFixed(1);
  } finally {
    await browser.close();
  }
}

async function measure(size: number, folder: RunFolder) {
  const world = new World(1, deploy(), { compute });
  const plan = planOf(size);
  const observer = { signal: new AbortController().signal, onProgress() {} };
  folder.create();
  await world.play((cloud) => cloudSweep(cloud).detach(folder, plan, observer));
  const summary = await world.play((cloud) => cloudSweep(cloud).follow(folder, plan, observer));
  assert.deepEqual([summary.state, summary.models.length, summary.usage.tasks], ["done", size, size]);
  await regress(world, "suite", "again");
  assert.equal(world.read<Difference>(keys.difference("again")).unchanged, size);
  const { objectBytes, invocationBytes } = world.largest;
  const sizes = [objectBytes / 1e3, invocationBytes / 1e3, statSync(folder.file("index.html")).size / 1e6];
  return [size, ...sizes.map((amount) => amount.toFixed(1))];
}

/** For one size, KEEP may name a new folder in which the run is left. */
export async function sizeTable(sizes: readonly number[]): Promise<void> {
  const headings = [
    "models",
    "largest object, kB",
    "most read by an invocation, kB",
    "index.html, MB",
    "seconds to open it",
  ];
  const printRow = startTable(headings);
  for (const size of sizes.length > 0 ? sizes : [1000, 100_000]) {
    const folder = new RunFolder(process.env.KEEP ?? mkdtempSync(join(tmpdir(), "hypercircle-bench-")));
    try {
      printRow([...(await measure(size, folder)), await secondsToOpen(folder, size)]);
    } finally {
      if (!process.env.KEEP) rmSync(folder.path, { recursive: true });
    }
  }
}
