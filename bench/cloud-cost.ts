// Measures real work in CPU seconds, which is what a worker with one core would take, and plays those times through
// the simulated stack.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Compute } from "../batch/cloud/invocation.ts";
import type { RunSettings } from "../batch/cloud/run-state.ts";
import { stoppedBy } from "../batch/outcome.ts";
import { runJob } from "../batch/run-job.ts";
import { listSource } from "../batch/sources/list-source.ts";
import type { ModelJobInput } from "../batch/sweep/model-job.ts";
import { estimatedDollars } from "../batch/usage.ts";
import type { Executor } from "../engine/executor.ts";
import { groebnerJob } from "../engine/pipeline/groebner-job.ts";
import { inlineExecutor } from "../engine/pipeline/inline-executor.ts";
import { deploy } from "../test/batch/cloud/simulation/deployment.ts";
import { recordOf, sweep } from "../test/batch/cloud/simulation/runs.ts";
import { type Cost, spend } from "../test/batch/cloud/simulation/works.ts";
import { type Actor, BYTES_PER_SECOND, World } from "../test/batch/cloud/simulation/world.ts";
import { cpuSeconds, startTable } from "./measure.ts";

const WORKERS = [4, 100, 1000];
const TIMEOUT_SECONDS = 20;
/** What a worker gives a job. */
const MEMORY_MEGABYTES = 1513;

/** A map of a job: the job's own time before it, and the time of each task. */
interface Round {
  readonly before: number;
  readonly tasks: readonly number[];
  /** The time that the inputs take to be stored, and that the outputs take to be fetched. */
  readonly upload: number;
  readonly download: number;
}

type Script = Cost & { readonly rounds?: readonly Round[] };

/** A replay repeats the job's own work and fetches every answer so far. */
const compute = (actor: Actor, world: World): Compute => ({
  task: async (_kind, input, limits) => (await spend(actor, world, input as Cost, limits)) ?? { value: null },
  async job(kind, input, options) {
    const { seconds = 0, rounds = [] } = input as Script;
    const take = (seconds: number) => spend(actor, world, { seconds }, options);
    const end = async () => {
      if (kind === "sweep-read") return { value: input };
      for (const [round, { before, tasks, upload, download }] of rounds.entries()) {
        const inputs = tasks.map((seconds) => ({ seconds, round }));
        const reply = (await take(before)) ?? (await options.answer?.({ type: "map", kind: "task", inputs }));
        if (!reply) return stoppedBy("time");
        await take("failure" in reply ? upload : download);
        if ("failure" in reply) return reply;
      }
      return (await take(seconds)) ?? { value: null };
    };
    return { settled: await end(), progress: { stage: null } };
  },
});

async function printCosts(scripts: readonly Script[], settings: Partial<RunSettings>): Promise<void> {
  const printRow = startTable(["workers", "seconds", "dollars", "GB-seconds", "invocations", "most at once"]);
  for (const workers of WORKERS) {
    const world = new World(1, deploy({ workers }), { compute });
    const { seconds, status } = await sweep(world, "run", scripts, { ...settings, fresh: true });
    if (status !== "done" || (scripts.length === 1 && "failure" in recordOf(world, 0).settled))
      throw new Error("the run failed");
    const { bill, largest } = world;
    const cost = [estimatedDollars(bill).toFixed(3), bill.gigabyteSeconds.toFixed(0), bill.invocations];
    printRow([workers, seconds.toFixed(0), ...cost, largest.workersAtOnce]);
  }
}

async function secondsOf(files: ModelJobInput["files"]): Promise<number> {
  const started = cpuSeconds();
  const overdue = new AbortController();
  const watch = setInterval(() => cpuSeconds() - started > TIMEOUT_SECONDS && overdue.abort(), 250);
  const analysis = { goal: "reparam", method: "auto", polynomial: false, seed: 1 };
  await runJob(
    "sweep-model",
    { files, analysis },
    { jobs: 1, memoryMegabytes: MEMORY_MEGABYTES, signal: overdue.signal },
  );
  clearInterval(watch);
  return cpuSeconds() - started;
}

/** Each model that is measured also stands for those up to the next one. */
export async function sweepCostTable(source: string, stride: number): Promise<void> {
  const workFolder = mkdtempSync(join(tmpdir(), "hypercircle-bench-"));
  const { entries } = await listSource(source, { workFolder });
  const times: number[] = [];
  for (let at = 0; at < entries.length; at += stride) times.push(await secondsOf(entries[at]));
  rmSync(workFolder, { recursive: true });
  const scripts = entries.map((_, at) => ({ seconds: times[at % times.length] }));
  const total = scripts.reduce((sum, { seconds }) => sum + Math.min(seconds, TIMEOUT_SECONDS), 0);
  const stopped = times.filter((seconds) => seconds > TIMEOUT_SECONDS).length;
  console.log(
    `${times.length} of ${entries.length} models measured, ${stopped} to the limit; ${total.toFixed(0)} CPU seconds for all\n`,
  );
  await printCosts(scripts, { timeoutSeconds: TIMEOUT_SECONDS });
}

function transferSeconds(value: unknown, counted = new Set<unknown>()): number {
  if (typeof value === "string") return value.length / BYTES_PER_SECOND;
  if (typeof value !== "object" || value === null || counted.has(value)) return 0;
  counted.add(value);
  return Object.values(value).reduce((sum: number, part) => sum + transferSeconds(part, counted), 0);
}

/** As with `--jobs 1000`, whatever the number of workers. */
export async function basisCostTable(path: string): Promise<void> {
  const rounds: Round[] = [];
  let [last, total] = [cpuSeconds(), 0];
  const lap = () => {
    const seconds = cpuSeconds() - last;
    [last, total] = [last + seconds, total + seconds];
    return seconds;
  };
  const map: Executor["map"] = async (task, inputs) => {
    const before = lap();
    const tasks: number[] = [];
    const outputs = inputs.map((input) => {
      const output = task.run(input);
      tasks.push(lap() + transferSeconds(input) + transferSeconds(output));
      return output;
    });
    // The last task to end reads all outputs, and writes them as one answer.
    const download = transferSeconds(outputs);
    tasks[tasks.length - 1] += 2 * download;
    rounds.push({ before, tasks, upload: transferSeconds(inputs), download });
    return outputs;
  };
  const executor = { ...inlineExecutor({ width: Math.max(...WORKERS) }), map };
  const basis = await groebnerJob.run({ text: readFileSync(path, "utf8"), seed: 1 }, { executor, progress() {} });
  const seconds = lap() + transferSeconds(basis);
  console.log(
    `${total.toFixed(0)} CPU seconds, in rounds of ${rounds.map(({ tasks }) => tasks.length).join(", ")} tasks\n`,
  );
  await printCosts([{ seconds, rounds }], { timeoutSeconds: null, forceFanOut: true });
}
