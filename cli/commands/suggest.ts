import type { Command } from "commander";
import type { ReadOptions } from "../../engine/formats/read-options.ts";
import type { ParameterChoice } from "../../engine/identifiability/measurement/parameters-to-know.ts";
import type { Remedy, Suggestions, SuggestRequest } from "../../engine/identifiability/measurement/suggest.ts";
import { emptyResult } from "../../engine/result.ts";
import { addJobOptions, addModelOptions, type JobOptions, wholeNumber } from "../options.ts";
import { describeNotices } from "../result-text.ts";
import { loadModel, printResult, runCommandJob, unfinishedResult } from "../run.ts";
import { bullets, count, paragraphs, section, wrap } from "../text.ts";

interface SuggestOptions extends ReadOptions, JobOptions {
  readonly sets: number;
  readonly trials: number;
}

export function define(command: Command): void {
  command
    .description("list the fewest states to observe, parameters to know or starts to try, for local identifiability")
    .argument("<model>", "a model as text or SBML, or a PEtab problem's YAML file")
    .option("--sets <n>", "how many sets to list for each choice", wholeNumber(1), 10)
    .option("--trials <n>", "how many sets of states to try", wholeNumber(1), 2000);
  addJobOptions(addModelOptions(command));
  command.action(async (path: string, options: SuggestOptions) => {
    const loaded = await loadModel(path, options);
    if (loaded.status !== "done") return printResult(options, unfinishedResult(loaded));
    const request = { ...loaded.output, seed: options.seed, mostSets: options.sets, mostTrials: options.trials };
    const outcome = await runCommandJob<SuggestRequest, Suggestions>("suggest", request, options);
    if (outcome.status === "done") return printResult(options, outcome.output, () => describe(outcome.output));
    const ending = unfinishedResult(outcome, loaded.output);
    if (!outcome.partial) return printResult(options, ending);
    const partial = { ...outcome.partial, status: ending.status, reason: ending.reason };
    printResult(options, partial, () => describe(partial));
  });
}

function describe({
  reason,
  assumptions,
  notices = [],
  notIdentifiable,
  open = [],
  know,
  observe,
  start,
}: Suggestions): string {
  const names = (title: string, list: readonly string[]) =>
    list.length > 0 ? wrap(`${title}: ${list.join(", ")}`, "  ").join("\n") : "";
  const opening = describeNotices({ ...emptyResult("done", null), notices });
  if (notIdentifiable.length + open.length === 0)
    return paragraphs([opening, "Every parameter is locally identifiable already."]);
  return paragraphs([
    opening,
    names("Not identifiable", notIdentifiable),
    names("Not shown to be identifiable", open),
    section("To make them locally identifiable, know", choiceLines(know)),
    observe ? describeObservation(observe) : "",
    start ? describeStart(start) : "",
    reason === null ? "" : `The answer is partial: ${reason}.`,
    section("Assumptions", bullets(assumptions)),
  ]);
}

function describeObservation(remedy: Remedy): string {
  if (remedy.sets.length === 0) return "Observing more states would not help.";
  return describeRemedy(`Or observe ${count(remedy.sets[0].length, "more state")}`, "observation", remedy);
}

function describeStart({ experiment, ...remedy }: NonNullable<Suggestions["start"]>): string {
  if (remedy.sets.length === 0) return `Repeating experiment ${experiment} from another initial value would not help.`;
  const { length } = remedy.sets[0];
  const states = length === 1 ? "1 state" : `${length} states, one at a time`;
  return describeRemedy(
    `Or repeat experiment ${experiment} with another, known initial value of ${states}`,
    "initial value",
    remedy,
  );
}

function describeRemedy(title: string, means: string, { sets, isSmallest, isComplete, know }: Remedy): string {
  return paragraphs([
    section(
      `${title}${isSmallest ? "" : " (fewer may do)"}`,
      wrap(alternatives(sets, isComplete ? "" : ", and perhaps other sets")),
    ),
    section(`and, since no ${means} reveals them, still know`, choiceLines(know)),
  ]);
}

function choiceLines(choices: readonly ParameterChoice[]): string[] {
  const alone = choices.filter(({ among }) => among.length === 1).map(({ among }) => among[0]);
  const shared = choices.filter(({ among }) => among.length > 1);
  return bullets([
    ...(alone.length > 0 ? [alone.join(" and ")] : []),
    ...shared.map(({ among, size, sets, isComplete }) =>
      size === 1
        ? `one of ${among.join(", ")}`
        : alternatives(sets, isComplete ? "" : `, or certain other sets of ${size}`),
    ),
  ]);
}

function alternatives(sets: readonly (readonly string[])[], ending: string): string {
  return sets.map((set) => (set.length > 1 ? `{${set.join(", ")}}` : set[0])).join(" or ") + ending;
}
