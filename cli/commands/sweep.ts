import { type Command, Option } from "commander";
import type { Observer } from "../../batch/sweep/backend.ts";
import type { SweepSettings } from "../../batch/sweep/plan.ts";
import type { RunFolder } from "../../batch/sweep/run-folder.ts";
import type { Summary, SweepProgress } from "../../batch/sweep/summary.ts";
import { InputError } from "../../engine/errors.ts";
import { type ReadOptions, readOptionsOf } from "../../engine/formats/read-options.ts";
import type { AnalysisRequest } from "../../engine/pipeline/request.ts";
import { addJobOptions, addModelOptions, type JobOptions, positiveNumber, wholeNumber } from "../options.ts";
import { exitStatusOf, print } from "../output.ts";
import { ProgressLine } from "../progress.ts";
import { count, labelled, paragraphs, section } from "../text.ts";

const DEFAULT_TIMEOUT_SECONDS = 60;
const ACTIONS = ["follow", "cancel", "resume"] as const;
/** What may change when a sweep is resumed. The rest would change what its results mean. */
const RESUME_OPTIONS = ["jobs", "maxTasks", "maxGbSeconds", "detach"];

interface SweepOptions extends ReadOptions, JobOptions, Partial<Record<(typeof ACTIONS)[number], string>> {
  readonly out?: string;
  readonly goal: AnalysisRequest["goal"];
  readonly method: AnalysisRequest["method"];
  readonly polynomial?: boolean;
  readonly maxTasks?: number;
  readonly maxGbSeconds?: number;
  readonly fresh?: boolean;
  readonly reuse?: readonly string[];
  readonly detach?: boolean;
}

export function define(command: Command): void {
  command
    .description("analyse every model of a folder, an archive, a manifest or a repository")
    .argument("[source]", "a folder, an archive, a manifest, s3://BUCKET/PREFIX or biomodels:curated")
    .option("--out <run>", "the folder for the results; what it holds is reused if nothing changed")
    .addOption(
      new Option("--goal <name>", "the last stage to run")
        .choices(["local", "local-model", "identify", "reparam"])
        .default("reparam"),
    )
    .addOption(new Option("--method <name>", "as for reparam").choices(["auto", "witness"]).default("auto"))
    .option("--polynomial", "as for reparam")
    .option("--max-tasks <n>", "stop after so many tasks", wholeNumber(1))
    .option("--max-gb-seconds <n>", "stop after so many GB-seconds", positiveNumber)
    .option("--reuse <run>", "also reuse the results of another local run", (run, runs: string[] = []) => [
      ...runs,
      run,
    ])
    .addOption(new Option("--fresh", "reuse nothing").conflicts("reuse"))
    .option("--detach", "start the sweep and return at once")
    .option("--follow <run>", "show a sweep's progress until it ends")
    .option("--cancel <run>", "stop a sweep and keep its results")
    .option("--resume <run>", "go on with a sweep that was stopped")
    .addHelpText(
      "after",
      `\nLimits are for each model: by default ${DEFAULT_TIMEOUT_SECONDS} seconds and, locally, 2048 MB.`,
    );
  addJobOptions(addModelOptions(command));
  command.action(async (source: string | undefined, options: SweepOptions) => {
    const line = new ProgressLine();
    const interruption = new AbortController();
    const observer: Observer = {
      signal: interruption.signal,
      onProgress: (progress) => line.show(typeof progress === "string" ? progress : describeProgress(progress)),
    };
    try {
      const { folder, begin } = await choose(command, source, options, observer);
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interruption.abort());
      const summary = await begin();
      line.end();
      const didAsAsked = summary.state === "done" || options.detach || options.cancel !== undefined;
      print(options, summary, () => describeSummary(summary, folder), exitStatusOf(didAsAsked ? "done" : "timeout"));
    } finally {
      line.end();
    }
  });
}

async function choose(command: Command, source: string | undefined, options: SweepOptions, observer: Observer) {
  const { RunFolder } = await import("../../batch/sweep/run-folder.ts");
  const { planSweep, sweepBackend } = await import("../../batch/sweep/sweep.ts");
  const start = options.detach ? "detach" : "run";
  const action = ACTIONS.find((name) => options[name] !== undefined);
  if (action === undefined) {
    if (source === undefined || !options.out) {
      throw new InputError("invalid", "give SOURCE and --out RUN, or one of --follow, --cancel and --resume");
    }
    const settings = settingsOf(options);
    const folder = new RunFolder(options.out);
    const backend = await sweepBackend(settings.backend);
    const request = { source, reading: readOptionsOf(options), settings, reuse: options.reuse ?? [] };
    const plan = await planSweep(backend, folder, request, observer);
    return { folder, begin: () => backend[start](folder, plan, observer) };
  }
  const allowed = ["json", action, ...(action === "resume" ? RESUME_OPTIONS : [])];
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return command.getOptionValueSource(name) === "cli" && !allowed.includes(name);
  });
  if (source !== undefined || stray) {
    throw new InputError("invalid", `--${action} takes the sweep as it was started, and no ${stray?.long ?? "SOURCE"}`);
  }
  const folder = new RunFolder(options[action] as string);
  const saved = folder.readPlan();
  const { jobs, budget } = saved.settings;
  const settings = {
    ...saved.settings,
    jobs: options.jobs ?? jobs,
    budget: {
      tasks: options.maxTasks ?? budget.tasks,
      gigabyteSeconds: options.maxGbSeconds ?? budget.gigabyteSeconds,
    },
  };
  const backend = await sweepBackend(settings.backend);
  return {
    folder,
    begin: () => backend[action === "resume" ? start : action](folder, { ...saved, settings }, observer),
  };
}

function settingsOf(options: SweepOptions): SweepSettings {
  const { goal, method, polynomial = false, seed } = options;
  return {
    backend: options.backend ?? "local",
    analysis: { goal, method, polynomial, seed },
    timeoutSeconds: options.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    memoryMegabytes: options.memory ?? null,
    jobs: options.jobs ?? null,
    forceFanOut: options.forceFanOut ?? false,
    fresh: options.fresh ?? false,
    budget: { tasks: options.maxTasks ?? null, gigabyteSeconds: options.maxGbSeconds ?? null },
  };
}

function describeProgress({ finished, total, counts }: SweepProgress): string {
  const parts = Object.entries(counts).map(([status, number]) => `${number} ${status}`);
  return `${finished} of ${count(total, "model")}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}`;
}

function describeExtras(models: Summary["models"]): string {
  const sentence = (holds: (model: Summary["models"][number]) => unknown, what: string) => {
    const { length } = models.filter(holds);
    return length === 0 ? [] : [`${count(length, "model")} ${length === 1 ? "has" : "have"} ${what}.`];
  };
  return [
    ...sentence(({ experiments }) => experiments, "stated experiments"),
    ...sentence(({ hasLocalModel }) => hasLocalModel, "a locally identifiable form"),
    ...sentence(({ open }) => open, "open verdicts"),
    ...sentence(
      ({ notices }) => notices,
      "notices: the answer may not be to the question meant. The report shows them",
    ),
  ].join("\n");
}

function describeSummary(summary: Summary, folder: RunFolder): string {
  const { state, total, counts, models, reused, skipped, usage, cloudRun } = summary;
  const command = (action: string) => `hypercircle sweep --${action} ${JSON.stringify(folder.path)}`;
  if (state === "running") {
    const hints = labelled([
      ["follow it", command("follow")],
      ["stop it", command("cancel")],
    ]);
    return section(`The sweep of ${count(total, "model")} is running.`, hints);
  }
  const stops = { cancelled: "was cancelled", budget: "used up its budget", interrupted: "was interrupted" };
  const headline =
    state === "done"
      ? `Swept ${count(total, "model")}.`
      : `The sweep ${stops[state]} after ${models.length} of ${count(total, "model")}.`;
  const cost = cloudRun === null ? "" : `, about $${usage.estimatedDollars.toPrecision(2)} at AWS's list prices`;
  return paragraphs([
    section(headline, labelled(Object.entries(counts).map(([status, number]) => [status, String(number)]))) || headline,
    [
      `${count(usage.tasks, "task")}, ${usage.gigabyteSeconds.toFixed(1)} GB-seconds${cost}.`,
      ...(reused > 0 ? [`Reused ${count(reused, "result")}.`] : []),
      ...(skipped.length > 0 ? [`Skipped ${count(skipped.length, "other file")}.`] : []),
    ].join(" "),
    describeExtras(models),
    `Report: ${folder.file("index.html")}`,
    state === "done" ? "" : `To go on: ${command("resume")}`,
  ]);
}
