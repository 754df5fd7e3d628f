import type { Command } from "commander";
import type { ModelDifference, RunDifference } from "../../batch/diff/compare-runs.ts";
import type { DiffRequest } from "../../batch/diff/diff-job.ts";
import { addLimitOptions, type LimitOptions } from "../options.ts";
import { print } from "../output.ts";
import { printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { bullets, labelled, paragraphs, section } from "../text.ts";

export function define(command: Command): void {
  command
    .description("say what changed in meaning between two sweeps; exit status 1 if anything got worse")
    .argument("<before>", "the folder of the earlier run")
    .argument("<after>", "the folder of the later run");
  addLimitOptions(command);
  command.action(async (before: string, after: string, options: LimitOptions) => {
    const outcome = await runCommandJob<DiffRequest, RunDifference>("diff-folders", { before, after }, options);
    if (outcome.status !== "done") return printResult(options, unfinishedResult(outcome));
    const difference = outcome.output;
    const document = { status: "done", reason: null, ...difference };
    print(options, document, () => describe(difference), difference.worse.length > 0 ? 1 : 0);
  });
}

function describe({ worse, better, changed, unchanged, slower }: RunDifference): string {
  const lines = (models: readonly ModelDifference[]) =>
    models.flatMap(({ id, changes }) => [id, ...bullets(changes.map(({ what }) => what)).map((line) => `  ${line}`)]);
  return paragraphs([
    section("Worse", lines(worse)),
    section("Better", lines(better)),
    section("Changed", lines(changed)),
    section(
      "Much slower",
      labelled(slower.map(({ id, before, after }) => [id, `${before.toFixed(1)} s -> ${after.toFixed(1)} s`])),
    ),
    `${worse.length} worse, ${better.length} better, ${changed.length} changed, ${unchanged} unchanged; ${slower.length} much slower.`,
  ]);
}
